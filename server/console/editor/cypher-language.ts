import { EditorState, RangeSetBuilder, type Extension } from "@codemirror/state";
import { Decoration, ViewPlugin, type DecorationSet, type EditorView, type ViewUpdate } from "@codemirror/view";
import { cypherTokens } from "./cypher-tokens.ts";

/** Scanning starts at the top, so beyond this a keystroke would take too long. */
const COLOURED_CHARACTERS = 1_000_000;

function colour({ state, viewport }: EditorView): DecorationSet {
  const marks = new RangeSetBuilder<Decoration>();
  for (const { from, to, kind } of cypherTokens(state.sliceDoc(0, Math.min(viewport.to, COLOURED_CHARACTERS))))
    if (to > viewport.from) marks.add(from, to, Decoration.mark({ class: `tok-${kind}` }));
  return marks.finish();
}

export const cypherLanguage: Extension = [
  ViewPlugin.fromClass(
    class {
      marks: DecorationSet;

      constructor(view: EditorView) {
        this.marks = colour(view);
      }

      update({ docChanged, viewportChanged, view }: ViewUpdate): void {
        if (docChanged || viewportChanged) this.marks = colour(view);
      }
    },
    { decorations: ({ marks }) => marks },
  ),
  EditorState.languageData.of(() => [{ commentTokens: { line: "//" }, closeBrackets: { brackets: [..."([{'\"`"] } }]),
];
