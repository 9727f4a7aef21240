import type { ParseTree } from "antlr4ts/tree/ParseTree.js";
import type { Command, FixedCommandKind, IsolationLevel, StorageMode } from "../../ast/command-ast.ts";
import {
  AccountCommandContext,
  type AnalyzeGraphContext,
  type CommandContext,
  ConstraintCommandContext,
  FixedCommandContext,
  IndexCommandContext,
  IsolationLevelContext,
  RecoverSnapshotContext,
  SetParameterContext,
  SetSettingContext,
  ShowCommandContext,
  StorageModeContext,
  TerminateTransactionsContext,
  UnsetParameterContext,
} from "../../grammar/generated/cypher-parser.ts";
import { spellingOf } from "../lexer/tokens.ts";
import { buildAccountCommand } from "./accounts.ts";
import { buildIndexCommand } from "./indexes.ts";
import { nameText, nodesOf, spanOf, tokenOf } from "./parse-tree.ts";
import { buildConstraintCommand } from "./schema.ts";
import { buildShow } from "./show.ts";

const FIXED_COMMANDS: Readonly<Record<string, FixedCommandKind>> = {
  "CREATE SNAPSHOT": "CreateSnapshot",
  "DELETE ALL PARAMETERS": "DeleteAllParameters",
  "DROP ALL CONSTRAINTS": "DropAllConstraints",
  "DROP ALL INDEXES": "DropAllIndexes",
  "DROP GRAPH": "DropGraph",
  "DUMP DATABASE": "DumpDatabase",
  "FREE MEMORY": "FreeMemory",
  "LOCK DATA DIRECTORY": "LockDataDirectory",
  "UNLOCK DATA DIRECTORY": "UnlockDataDirectory",
};

export function buildCommand(context: CommandContext): Command {
  const command = context.children![0];
  if (command instanceof IndexCommandContext) return buildIndexCommand(command);
  if (command instanceof ConstraintCommandContext) return buildConstraintCommand(command);
  if (command instanceof AccountCommandContext) return buildAccountCommand(command);
  if (command instanceof ShowCommandContext) return buildShow(command);

  const span = spanOf(context);
  if (command instanceof FixedCommandContext) {
    return { kind: FIXED_COMMANDS[command.children!.map(keyword).join(" ")], ...span };
  }
  if (command instanceof SetSettingContext) {
    const [setting, value] = nodesOf(command.expression());
    return { kind: "SetSetting", setting, value, ...span };
  }
  if (command instanceof SetParameterContext || command instanceof UnsetParameterContext) {
    const target = { scope: command.GLOBAL() ? "global" : "database", name: nameText(command.name()) } as const;
    if (command instanceof SetParameterContext) {
      return { kind: "SetParameter", ...target, value: command.expression().node, ...span };
    }
    return { kind: "UnsetParameter", ...target, ...span };
  }
  if (command instanceof TerminateTransactionsContext) {
    return { kind: "TerminateTransactions", ids: nodesOf(command.expression()), ...span };
  }
  if (command instanceof RecoverSnapshotContext) {
    return { kind: "RecoverSnapshot", path: command.expression().node, force: Boolean(command.FORCE()), ...span };
  }
  if (command instanceof StorageModeContext) {
    return { kind: "SetStorageMode", mode: keyword(command.children![2]) as StorageMode, ...span };
  }
  if (command instanceof IsolationLevelContext) {
    const scope = command.NEXT() ? "next" : command.SESSION() ? "session" : "global";
    const level = command.children!.slice(-2).map(keyword).join("_") as IsolationLevel;
    return { kind: "SetIsolationLevel", scope, level, ...span };
  }
  const analyze = command as AnalyzeGraphContext;
  const names = analyze.name();
  const labels = names.length > 0 ? names.map(nameText) : undefined;
  return { kind: "AnalyzeGraph", labels, deleteStatistics: Boolean(analyze.DELETE()), ...span };
}

function keyword(child: ParseTree): string {
  return spellingOf(tokenOf(child)!.type)!;
}
