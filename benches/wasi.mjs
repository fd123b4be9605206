// Runs a wasm32-wasip1 program in node, with its arguments and this environment.

import { readFileSync } from "node:fs";
import { WASI } from "node:wasi";

const [, , path, ...rest] = process.argv;
const wasi = new WASI({ version: "preview1", args: [path, ...rest], env: process.env });
const { instance } = await WebAssembly.instantiate(readFileSync(path), wasi.getImportObject());
process.exitCode = wasi.start(instance);
