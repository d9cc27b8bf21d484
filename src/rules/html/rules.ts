import { inFile, type Rule } from '../../core/rule.js';

const page = (text: string): Rule['bad'] => inFile('legacy/page.html', text);
const source = 'https://github.com/mdn/browser-compat-data';

export const HTML_RULES: Rule[] = [
  {
    id: 'html/module-script',
    severity: 'error',
    title: 'A module script with no fallback',
    why: 'A browser that does not know `type="module"` skips the script without a word.',
    help: 'Use a plain `<script>`, or add a `<script nomodule>` that does the same in ES5.',
    source,
    bad: page('<script type="module" src="app.js"></script>'),
    good: page('<script src="app.js"></script>'),
  },
  {
    id: 'html/image-format',
    severity: 'warning',
    title: 'An image format that a target lacks, with no fallback',
    why: 'Neither `src` nor `srcset` checks the format, so the image stays empty.',
    help: 'Offer it as `<source type="image/webp">` in a `<picture>` whose `<img>` is a JPEG or PNG.',
    source,
    bad: page('<img src="soup.webp" alt="">'),
    good: page('<picture><source srcset="soup.webp" type="image/webp"><img src="soup.jpg" alt=""></picture>'),
  },
  {
    id: 'html/partly-checked',
    severity: 'notice',
    title: 'A script that its template tags keep from parsing',
    why: 'Such a script is searched only for the forms that cannot be mistaken, and a syntax error in it goes unseen.',
    help: 'Move the code to a `.js` file, and pass the values in `data-` attributes or a JSON script.',
    source: 'https://html.spec.whatwg.org/multipage/scripting.html',
    bad: page('<script>var a = {{ one }} {{ other }};</script>'),
    good: page('<script>var a = {{ one }};</script>'),
  },
];
