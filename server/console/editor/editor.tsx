import { closeBrackets, closeBracketsKeymap, insertBracket } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics, type Diagnostic } from "@codemirror/lint";
import type { Extension, Text } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder as showPlaceholder } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

/** Lines and columns count from 1. Without a column, the whole line is meant. */
export type Fault = Readonly<{ line: number; column?: number; message: string }>;

type Props = Readonly<{
  label: string;
  text: string;
  onChange: (text: string) => void;
  /** Read once. */
  extensions: Extension;
  /** By key, such as `Mod-Enter`. The keys are read once. */
  commands?: Readonly<Record<string, () => void>>;
  placeholder?: string;
  fault?: Fault;
  /** Takes the focus whenever this changes to something. */
  focusOn?: unknown;
}>;

/** The content security policy admits only style elements that carry it. */
const NONCE = document.querySelector("script")!.nonce ?? "";

export function Editor(props: Props): JSX.Element {
  const { label, text, extensions, commands = {}, placeholder = "", fault, focusOn } = props;
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;

  useLayoutEffect(() => {
    const bindings = Object.keys(commands).map((key) => ({ key, run: () => (latest.current.commands![key](), true) }));
    const editor = (view.current = new EditorView({
      parent: parent.current!,
      doc: text,
      extensions: [
        keymap.of(bindings),
        extensions,
        keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
        [
          lineNumbers(),
          history(),
          closeBrackets(),
          bracketMatching(),
          indentOnInput(),
          syntaxHighlighting(classHighlighter),
        ],
        placeholder ? showPlaceholder(placeholder) : [],
        EditorView.cspNonce.of(NONCE),
        EditorView.contentAttributes.of({ "aria-label": label }),
        EditorView.domEventHandlers({ beforeinput: replaceSelection }),
        EditorView.updateListener.of(
          ({ docChanged, state }) => docChanged && latest.current.onChange(state.doc.toString()),
        ),
      ],
    }));
    return () => editor.destroy();
  }, []);

  useLayoutEffect(() => {
    const { state } = view.current!;
    const insert = state.toText(text);
    if (insert.eq(state.doc)) return;
    view.current!.dispatch({
      changes: { from: 0, to: state.doc.length, insert },
      selection: { anchor: insert.length },
    });
  }, [text]);

  useLayoutEffect(() => {
    const editor = view.current!;
    const diagnostics = fault ? [diagnosticOf(fault, editor.state.doc)] : [];
    const effects = diagnostics.map(({ from }) => EditorView.scrollIntoView(from));
    editor.dispatch(setDiagnostics(editor.state, diagnostics), { effects });
  }, [fault]);

  useLayoutEffect(() => void (focusOn && view.current!.focus()), [focusOn]);
  return <div class="editor" ref={parent} />;
}

/** Left to itself, Chromium carries the style of replaced text over in an attribute, which the policy refuses. */
function replaceSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const range = getSelection()?.isCollapsed === false ? getSelection()!.getRangeAt(0) : undefined;
  if (inputType !== "insertText" || data === null || !range || view.state.readOnly) return false;
  // The editor hears of a new selection only some time after the browser has made it.
  const [anchor, head] = [
    view.posAtDOM(range.startContainer, range.startOffset),
    view.posAtDOM(range.endContainer, range.endOffset),
  ];
  // The browser's range leaves out what is scrolled out of sight.
  const { from, to } = view.state.selection.main;
  if (anchor < from || head > to) view.dispatch({ selection: { anchor, head } });
  view.dispatch(
    insertBracket(view.state, data) ??
      view.state.update(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true }),
  );
  return true;
}

function diagnosticOf({ line, column, message }: Fault, doc: Text): Diagnostic {
  const { from: lineStart, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  // The server counts characters, and JavaScript UTF-16 units.
  const offset = column === undefined ? Math.max(0, text.search(/\S/)) : [...text].slice(0, column - 1).join("").length;
  const length =
    column === undefined ? text.length - offset : /^([\p{ID_Continue}.]+|.?)/u.exec(text.slice(offset))![0].length;
  return { from: lineStart + offset, to: lineStart + offset + length, severity: "error", message };
}
