/** Makes a directory that has been recovered fit to write to. Each step may be cut short and done again. */
import type { DataDirectory } from "../files/data-directory.ts";
import { FILE_HEADER_BYTES } from "../files/format.ts";
import { LogFile } from "../log/log-file.ts";
import type { LogTail } from "../log/log-writer.ts";
import type { ReadLog, Recovery } from "./recovery.ts";

const REWRITE_BYTES = 1024 * 1024;

type Settings = Readonly<{ logEnabled: boolean; onWarning: (message: string) => void }>;

export async function resume(
  directory: DataDirectory,
  { lastLog, unusableSnapshots }: Recovery,
  settings: Settings,
): Promise<LogTail | undefined> {
  await directory.prepare();
  const tail = lastLog && (await resumeLog(directory, lastLog, settings));
  for (const { path, problem, isDamaged } of unusableSnapshots) {
    // Otherwise it would count as one of the snapshots that are kept.
    if (isDamaged) await directory.disk.rename(path, `${path}.damaged`);
    const fate = isDamaged ? ` The file is now '${path}.damaged', and may be deleted.` : "";
    settings.onWarning(`${problem} Older files held the same data, so nothing was lost.${fate}`);
  }
  return tail;
}

async function resumeLog(directory: DataDirectory, log: ReadLog, settings: Settings): Promise<LogTail | undefined> {
  const { path, time, bytes, usefulEnd, flaw, syncedTime } = log;
  // A file without a record cannot have a successor, which would have the same name.
  const isMadeAnew = log.marker === undefined || (log.isOfEarlierFormat && usefulEnd === FILE_HEADER_BYTES);
  const marker = isMadeAnew ? (await directory.create("log", time)).marker : log.marker;
  const file = await directory.disk.open(path, "write");
  try {
    // An intact record behind a torn one must go, or it would follow the next commit at the next recovery.
    if (bytes > usefulEnd) await file.truncate(usefulEnd);
    // What a killed process wrote may be only in the cache, and clients are about to see it. If a sync of it
    // had failed, another would skip it, so it is written again.
    for (let offset = log.syncedEnd; offset < usefulEnd; offset += REWRITE_BYTES) {
      await file.write(offset, await file.read(offset, Math.min(REWRITE_BYTES, usefulEnd - offset)));
    }
    await file.sync();
  } catch (error) {
    await file.close();
    throw error;
  }
  if (flaw && bytes === FILE_HEADER_BYTES) settings.onWarning(`${flaw.message} It held no record, and was made anew.`);
  else if (flaw) {
    settings.onWarning(
      `'${path}' ends in an unfinished write, as a crash leaves one. The ${bytes - usefulEnd} bytes from offset ${usefulEnd} on were dropped.`,
    );
  }
  const isFinished = log.isOfEarlierFormat && !isMadeAnew;
  if (settings.logEnabled)
    return { file: new LogFile(file, marker, time, usefulEnd), declaredTime: syncedTime, isFinished };
  await file.close();
  return undefined;
}
