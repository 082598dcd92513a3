// Reads a JSON list of texts. For each of their lines, prints each token's start, end and scope.

const { readFileSync } = require("node:fs");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

async function main() {
  await oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma) });
  const grammar = await registry.addGrammar(require("../syntaxes/flowcodec.tmLanguage.json"));
  const scoped = JSON.parse(readFileSync(0, "utf8")).map((text) => {
    let state = textmate.INITIAL;
    return text.split("\n").map((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return tokens.map((token) => [token.startIndex, token.endIndex, token.scopes[1] ?? ""]);
    });
  });
  console.log(JSON.stringify(scoped));
}

main();
