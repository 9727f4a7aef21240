/** The bytes of a file or URL, as a stream, unpacked if they are compressed. */
import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { KithError } from "../../storage/values/errors.ts";
import { suggestion } from "../spelling.ts";
import { bunzip } from "./bunzip.ts";
import { cannotRead } from "./errors.ts";
import type { Location } from "./location.ts";

export type Bytes = AsyncIterable<Uint8Array>;

const CHUNK_BYTES = 256 * 1024;

const OTHER_FORMATS: readonly (readonly [signature: string, problem: string])[] = [
  ["504b0304", "It is a ZIP archive or an Excel workbook. Unpack it, or save it as CSV."],
  ["d0cf11e0", "It is an Excel workbook. Save it as CSV."],
  ["fd377a58", "It is compressed with xz. Unpack it, or use gzip."],
  ["28b52ffd", "It is compressed with Zstandard. Unpack it, or use gzip."],
  ["5041523115", "It is a Parquet file. Read it with cross_database.duckdb."],
];

/** `onProgress` gets the share that has been read, if the size is known. */
export async function* readBytes(location: Location, signal: AbortSignal, onProgress: (share: number) => void): Bytes {
  const { size, chunks } =
    "content" in location
      ? inChunks(location.content)
      : "url" in location
        ? await download(location.url, location.name, signal)
        : await open(location.path, location.name, signal);
  let read = 0;
  for await (const chunk of chunks) {
    read += chunk.length;
    if (size > 0) onProgress(Math.min(1, read / size));
    yield chunk;
  }
}

type Opened = Readonly<{ size: number; chunks: Bytes }>;

function inChunks(content: Uint8Array): Opened {
  async function* chunks(): Bytes {
    for (let from = 0; from < content.length; from += CHUNK_BYTES) yield content.subarray(from, from + CHUNK_BYTES);
  }
  return { size: content.length, chunks: chunks() };
}

async function open(path: string, name: string, signal: AbortSignal): Promise<Opened> {
  const status = await stat(path).catch(async (error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw error;
    const neighbours = await readdir(dirname(path)).catch(() => []);
    const remedy = suggestion(basename(path), neighbours, "Paths are on the server's machine, not the client's.");
    throw cannotRead(name, `There is no file at ${path}. ${remedy}`);
  });
  // A pipe that nobody writes to would hold one of Node's few I/O threads for good.
  if (!status.isFile())
    throw cannotRead(name, `It is ${status.isDirectory() ? "a directory" : "a device or pipe"}. Name a regular file.`);
  return { size: status.size, chunks: createReadStream(path, { highWaterMark: CHUNK_BYTES, signal }) };
}

async function download(url: URL, name: string, signal: AbortSignal): Promise<Opened> {
  const target = new URL(url);
  target.username = target.password = "";
  const login = Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString("base64");
  const response = await fetch(target, { signal, headers: url.username ? { authorization: `Basic ${login}` } : {} });
  if (!response.ok)
    throw cannotRead(name, `Its server answered ${response.status} ${response.statusText}. Check the URL.`);
  return { size: Number(response.headers.get("content-length")), chunks: response.body ?? Readable.from([]) };
}

/** The first `length` bytes or more, unless there are fewer, and the whole stream again. */
export async function peek(bytes: Bytes, length: number): Promise<[head: Buffer, all: Bytes]> {
  const iterator = bytes[Symbol.asyncIterator]();
  const chunks: Uint8Array[] = [];
  for (let size = 0, step; size < length && !(step = await iterator.next()).done; size += step.value.length)
    chunks.push(step.value);
  const head = Buffer.concat(chunks);
  async function* all(): Bytes {
    try {
      yield head;
      for (let step; !(step = await iterator.next()).done;) yield step.value;
    } finally {
      await iterator.return?.();
    }
  }
  return [head, all()];
}

/** Goes by the content, not the name. Any failure of the source becomes an error for the client. */
export async function* unpack(packed: Bytes, name: string): Bytes {
  try {
    const [head, bytes] = await peek(packed, 10);
    const start = head.toString("hex", 0, 10);
    const other = OTHER_FORMATS.find(([signature]) => start.startsWith(signature));
    if (other) throw cannotRead(name, other[1]);
    if (start.startsWith("1f8b"))
      yield* pipeline(Readable.from(bytes), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
    else if (/^425a683[1-9](314159265359|177245385090)/.test(start)) yield* bunzip(bytes);
    else yield* bytes;
  } catch (error) {
    throw error instanceof KithError ? error : cannotRead(name, explain(error), error);
  }
}

function explain(error: unknown): string {
  const { code = "", message, cause } = error as NodeJS.ErrnoException;
  if (code === "EACCES") return "The server's user may not read it. Change its permissions.";
  if (code.startsWith("Z_")) return `It is compressed, and damaged or cut short (${message}). Get a whole copy.`;
  return `Reading failed (${cause instanceof Error ? cause.message : message}). Check that it can be reached, and is whole.`;
}
