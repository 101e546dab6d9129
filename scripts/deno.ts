#!/usr/bin/env -S deno run -A --no-config
// Starts Deno for the tasks of deno.json. A task cannot just say `deno`: it would take the binary in
// node_modules/.bin for JavaScript. `deno task` reads the line above itself, on every system.
const { code } = await new Deno.Command(Deno.execPath(), { args: Deno.args }).spawn().status;
Deno.exit(code);
