import { words } from '../core/collections.js';

/** Attributes, and their properties, that only tune what works without them. */
const HINTS = new Set(
  words(`async as autocapitalize autocomplete autocorrect autofocus blocking capture color controlslist crossorigin decoding defer
  disablepictureinpicture disableremoteplayback enterkeyhint fetchpriority hreflang imagesizes imagesrcset inputmode integrity
  loading media nomodule nonce ping playsinline preload referrerpolicy rel role sizes spellcheck srcset title translate type
  allow allowfullscreen allowpaymentrequest dirname draggable lang slot part is name width height volume writingsuggestions`),
);

export const isHint = (name: string): boolean => HINTS.has(name.toLowerCase()) || /^aria/.test(name);
