// Turns TypeScript declarations into the shapes that src/analysis/claude/shapes.ts reads. Names and types only.
import ts from 'typescript';

const DEPTH_LIMIT = 12;

export class Declarations {
  constructor(paths) {
    const program = ts.createProgram(paths, { strict: true, noResolve: true, types: [], lib: ['lib.es2022.d.ts'] });
    this.checker = program.getTypeChecker();
    const symbols = paths.flatMap((path) =>
      this.checker.getExportsOfModule(this.checker.getSymbolAtLocation(program.getSourceFile(path))),
    );
    this.symbols = new Map(symbols.map((symbol) => [symbol.name, symbol]));
  }

  namesMatching(pattern) {
    return [...this.symbols.keys()].filter((name) => pattern.test(name));
  }

  typeOf(name) {
    if (!this.symbols.has(name)) throw new Error(`The SDK no longer declares ${name}.`);
    return this.checker.getDeclaredTypeOfSymbol(this.symbols.get(name));
  }

  shapeOf(name) {
    return this.#shape(this.typeOf(name), 0);
  }

  /** Calls `visit` with the path and the documentation of each key, to the depth of three. */
  eachKey(type, visit, path = []) {
    for (const property of path.length < 3 && !this.checker.isArrayType(type) && type.flags & ts.TypeFlags.Object
      ? type.getProperties()
      : []) {
      visit([...path, property.name], ts.displayPartsToString(property.getDocumentationComment(this.checker)));
      this.eachKey(this.checker.getTypeOfSymbol(property).getNonNullableType(), visit, [...path, property.name]);
    }
  }

  #shape(type, depth) {
    const { checker } = this;
    if (depth > DEPTH_LIMIT || type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Never))
      return 'any';
    if (type.isUnion())
      return this.#union(
        type.types.filter(({ flags }) => !(flags & ts.TypeFlags.Undefined)),
        depth,
      );
    if (type.isLiteral()) return { values: [type.value] };
    if (type.flags & ts.TypeFlags.BooleanLiteral) return { values: [checker.typeToString(type) === 'true'] };
    if (type.flags & ts.TypeFlags.Null) return { values: [null] };
    const parts = type.isIntersection() ? type.types : [type];
    if (parts.some(({ flags }) => flags & ts.TypeFlags.StringLike)) return 'string';
    if (type.flags & ts.TypeFlags.NumberLike) return 'number';
    if (checker.isArrayType(type) || checker.isTupleType(type))
      return { items: this.#shape(type.getNumberIndexType(), depth + 1) };
    const properties = type.getProperties();
    const required = properties.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional)).map(({ name }) => name);
    const rest = type.getStringIndexType();
    return {
      keys: Object.fromEntries(
        properties.map((one) => [one.name, this.#shape(checker.getTypeOfSymbol(one), depth + 1)]),
      ),
      ...(required.length > 0 && { required }),
      ...(rest && { rest: this.#shape(rest, depth + 1) }),
    };
  }

  #union(types, depth) {
    const shapes = types.map((one) => this.#shape(one, depth));
    if (shapes.includes('any')) return 'any';
    let values = shapes.flatMap((shape) => shape.values ?? []);
    const others = shapes.filter((shape) => !shape.values);
    if (values.includes(true) && values.includes(false)) {
      values = values.filter((value) => typeof value !== 'boolean');
      others.unshift('boolean');
    }
    const options = [
      ...new Map(others.map((one) => [JSON.stringify(one), one])).values(),
      ...(values.length > 0 ? [{ values: values.sort() }] : []),
    ];
    return options.length === 1 ? options[0] : { oneOf: options };
  }
}
