// The installed JSON Schemas against the readers. Each sample is changed in every place, and
// `xbeesim check` and the schema must agree on what is then wrong with it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { test } from "node:test";

import Ajv from "ajv";

import { XBEESIM } from "./daemon.mjs";

const SOURCE = process.env.XBEESIM_SOURCE;
const NONSENSE = "zzzzzzzzzzzzzzzzzzzzzzzz";
const load = (file) => JSON.parse(fs.readFileSync(path.resolve(SOURCE, file), "utf8"));
const copy = (value) => JSON.parse(JSON.stringify(value));
const isObject = (value) => typeof value === "object" && !Array.isArray(value);

const ajv = new Ajv({ allErrors: true, verbose: true, strictTypes: false });
const schemas = {
  protocol: load("schemas/protocol.schema.json"),
  scenario: load("schemas/scenario.schema.json"),
};
const SAMPLES = {
  protocol: [
    "tests/description/regatta.json",
    "tests/description/me218c-2018.json",
    "protocols/me218c-2026.json",
    "protocols/me218c-2016.json",
  ],
  scenario: ["tests/schema/every-key.json"],
};

function schemaErrors(kind, document) {
  const validate = ajv.compile(schemas[kind]);
  return validate(document) ? [] : validate.errors;
}

function jsonFiles(folder) {
  return fs.readdirSync(path.join(SOURCE, folder), { withFileTypes: true }).flatMap((entry) => {
    const name = path.join(folder, entry.name);
    return entry.isDirectory() ? jsonFiles(name) : name.endsWith(".json") ? [name] : [];
  });
}

/** Each value in a document but for comments, as [the keys that lead to it, the value]. */
function places(value, keys = []) {
  const members = typeof value === "object" ? Object.entries(value) : [];
  const inner = members.filter(([key]) => key !== "comment" && key !== "$schema");
  return [[keys, value], ...inner.flatMap(([key, member]) => places(member, [...keys, key]))];
}

/** A copy with another value in that place; or with none, for undefined. */
function changed(document, keys, value) {
  const result = copy(document);
  const parent = keys.slice(0, -1).reduce((at, key) => at[key], result);
  if (value === undefined && Array.isArray(parent)) parent.splice(keys.at(-1), 1);
  else parent[keys.at(-1)] = value;
  return copy(result);
}

/** Make the changes to each sample, and give each what the reader and the schema say of it. */
function tryChanges(t, kind, changesAt) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "xbeesim-"));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  const trials = SAMPLES[kind].flatMap((file) => {
    const sample = load(file);
    return places(sample).flatMap(([keys, old]) =>
      changesAt(keys, old).map(([where, value]) => ({
        keys: where,
        label: `${file}: ${where.join(".")} = ${JSON.stringify(value)}`,
        document: changed(sample, where, value),
      })),
    );
  });
  trials.forEach((trial, i) => {
    fs.writeFileSync(path.join(folder, `${i}.json`), JSON.stringify(trial.document));
    trial.errors = schemaErrors(kind, trial.document);
  });
  const done = spawnSync(XBEESIM, ["check", "."], { cwd: folder, encoding: "utf8", maxBuffer: 1e8 });
  assert.equal(done.status, 2, done.stderr);
  for (const [line, i] of done.stderr.matchAll(/^xbeesim: \.\/(\d+)\.json.*$/gm))
    trials[i].complaint = line;
  return trials;
}

/** What the reader offers in place of a word that it does not know. */
const offered = (trial) => trial.complaint?.match(/\(have: (.*)\)$/)?.[1].split(", ");

/** The keys that the schema allows in place of the last of the trial's; undefined for any. */
function allowedKeys(trial) {
  const error = trial.errors.find(
    ({ params }) => (params.additionalProperty ?? params.propertyName) === NONSENSE,
  );
  return error && (error.schema.enum ?? Object.keys(error.parentSchema.properties));
}

const keySet = (keys) => [...new Set([...keys, "comment"])].sort();

test("everything that is shipped or tested fits its schema", () => {
  const files = ["scenarios", "protocols", "examples", "tests/description", "tests/schema"].flatMap(
    jsonFiles,
  );
  assert.ok(files.length > 50);
  for (const file of files) {
    const document = load(file);
    const errors = schemaErrors(document.nodes ? "scenario" : "protocol", document);
    assert.equal(ajv.errorsText(errors), "No errors", file);
  }
});

for (const kind of Object.keys(schemas)) {
  test(`${kind}: each object has the reader's keys, and no others`, (t) => {
    const add = (keys, old) => (isObject(old) ? [[[...keys, NONSENSE], 1]] : []);
    const closed = tryChanges(t, kind, add).filter(allowedKeys);
    assert.ok(closed.length > 20);
    for (const trial of closed) {
      assert.match(trial.complaint ?? "", /unknown key/, trial.label);
      // A description's reader offers only the settings that the rest of it calls for.
      const extra = trial.keys.at(-2) === "settings" ? allowedKeys(trial) : [];
      assert.deepEqual(keySet(allowedKeys(trial)), keySet([...offered(trial), ...extra]), trial.label);
    }
  });

  test(`${kind}: each choice has the reader's words`, (t) => {
    const replace = (keys, old) => (typeof old === "string" ? [[keys, NONSENSE]] : []);
    let count = 0;
    for (const trial of tryChanges(t, kind, replace)) {
      const words = trial.errors.find((error) => error.keyword === "enum")?.params.allowedValues;
      if (words) assert.deepEqual(offered(trial), words, trial.label);
      count += words ? 1 : 0;
    }
    assert.ok(count > 3);
  });

  test(`${kind}: the schema allows what the reader does, and neither allows null`, (t) => {
    // To save time, each place gets only the next of these.
    const others = [true, 0, 3, -1, 0.5, "1s", "0x01", [], [1, 2], {}, "a"];
    let turn = 0;
    const values = () => [undefined, null, others[turn++ % others.length]];
    const replace = (keys) => (keys.length ? values().map((value) => [keys, value]) : []);
    for (const trial of tryChanges(t, kind, replace)) {
      if (!trial.complaint) assert.equal(ajv.errorsText(trial.errors), "No errors", trial.label);
      if (trial.label.endsWith("= null")) assert.ok(trial.complaint && trial.errors[0], trial.label);
    }
  });
}

test("the scenario's schema knows each general action", (t) => {
  const step = schemas.scenario.definitions.step;
  const known = step.allOf.flatMap((branch) => branch.if.properties.do.enum);
  const replace = (keys) => (keys.join(".") === "script.0.do" ? [[keys, NONSENSE]] : []);
  const ofRoles = ["pair", "charge", "set"];
  const [trial] = tryChanges(t, "scenario", replace);
  assert.deepEqual(offered(trial).sort(), [...known, ...ofRoles].sort());
  const tried = load(SAMPLES.scenario[0]).script.map((item) => item.do);
  for (const action of known) assert.ok(tried.includes(action), `the sample lacks ${action}`);
});
