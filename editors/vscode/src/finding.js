// Which flowcodec to run. It needs no editor, so that it can be tested without one.

const { execFile } = require("node:child_process");
const { existsSync } = require("node:fs");
const path = require("node:path");

const WINDOWS = process.platform === "win32";
const PROGRAM = WINDOWS ? "flowcodec.exe" : "flowcodec";
const SCRIPTS = WINDOWS ? "Scripts" : "bin";
const INSTALL = 'pip install "path/to/flowcodec[lsp]"';

/** The project's own comes first, since its specs may need just that release. */
function candidates({ setting, folders, python, env }) {
  if (setting) return [path.resolve(folders[0] ?? "", setting)];
  const environments = [
    ...folders.flatMap((folder) => [path.join(folder, ".venv"), path.join(folder, "venv")]),
    env.VIRTUAL_ENV,
    env.CONDA_PREFIX,
  ];
  const places = [
    ...(python ? [path.dirname(python), path.join(path.dirname(python), SCRIPTS)] : []),
    ...environments.filter(Boolean).map((each) => path.join(each, SCRIPTS)),
    ...(env.PATH ?? "").split(path.delimiter),
  ];
  return places.filter(path.isAbsolute).map((place) => path.join(place, PROGRAM));
}

/** A server that can start ends well when its input does. */
function complaint(command) {
  return new Promise((resolve) => {
    const done = (error, _, said) => resolve(error ? said.trim() || error.message : "");
    execFile(command, ["lsp"], done).stdin.end();
  });
}

/** Gives `{ command }`, or `{ trouble }` with what to do about it. */
async function findServer(where) {
  const command = candidates(where).find(existsSync);
  if (!command && where.setting) return { trouble: `flowcodec.path names no file: ${where.setting}` };
  if (!command) {
    return { trouble: `flowcodec is not installed. In the project's environment, run: ${INSTALL}` };
  }
  const said = await complaint(command);
  return said ? { trouble: `${command} cannot serve the editor. It says: ${said}` } : { command };
}

module.exports = { findServer };
