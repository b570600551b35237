// Drives every group of operations, and a typed error, through the generated TypeScript client.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import createClient from "openapi-fetch";
import type { components, paths } from "./schema.js";

type Job = components["schemas"]["Job"];

const client = createClient<paths>({ baseUrl: process.argv[2] });

async function ok<Data>(call: Promise<{ data?: Data; error?: unknown }>): Promise<Data> {
  const { data, error } = await call;
  assert(data !== undefined, JSON.stringify(error));
  return data;
}

async function finish(call: Promise<{ data?: Job }>): Promise<Job> {
  let job = await ok(call);
  while (job.status === "queued" || job.status === "running") {
    await setTimeout(100);
    job = await ok(client.GET("/v1/jobs/{id}", { params: { path: { id: job.id } } }));
  }
  assert.equal(job.status, "succeeded");
  return job;
}

assert.equal((await ok(client.GET("/readyz"))).status, "ok");

const text = "Tea 🍵 helps";
const parsed = await ok(client.POST("/v1/parse", { body: { texts: [text], offset_unit: "utf16" } }));
const last = parsed.results[0].sentences[0].tokens[2];
assert.equal(text.slice(last.start, last.end), "helps");

const operations = { sentiment: {}, lm_score: { per_token: true } };
const analysed = await ok(client.POST("/v1/analyze", { body: { texts: ["I love it."], operations } }));
assert.equal(analysed.results[0].sentiment?.label, "positive");

const dataset = await ok(
  client.POST("/v1/datasets", {
    body: { kind: "labelled", file: "text,label\nlovely,good\nawful,bad\n" },
    bodySerializer({ kind, file }) {
      const form = new FormData();
      form.set("kind", kind);
      form.set("file", new Blob([file]), "reviews.csv");
      return form;
    },
  }),
);
const name = "typescript";
const params = { path: { name } };
const body = { task: "classifier", algorithm: "naive_bayes", dataset: dataset.id } as const;
const trained = await finish(client.POST("/v1/models/{name}/train", { params, body }));
assert.equal(trained.result?.model, "typescript@1");
const alias = { params: { path: { name, alias: "live" } }, body: { version: 1 } };
await ok(client.PUT("/v1/models/{name}/aliases/{alias}", alias));
assert.equal((await ok(client.GET("/v1/models/{name}", { params }))).aliases.live, 1);

const bulk = await finish(client.POST("/v1/bulk", { body: { operation: "embed", dataset: dataset.id } }));
assert.equal(bulk.result?.rows, 2);

const opening = { dataset: dataset.id, labels: ["good", "bad"] };
const project = await ok(client.POST("/v1/labelling/projects", { body: opening }));
const questions = { params: { path: { id: project.id } }, body: {} };
assert((await ok(client.POST("/v1/labelling/projects/{id}/questions", questions))).documents.length);

await ok(client.PUT("/v1/collections/{name}", { params, body: {} }));
const documents = [{ id: "a", text: "red kite" }];
await ok(client.POST("/v1/collections/{name}/documents", { params, body: { documents } }));
const found = await ok(client.POST("/v1/collections/{name}/search", { params, body: { queries: ["kite"] } }));
assert.equal(found.results[0].hits[0].id, "a");

const { error } = await client.GET("/v1/models/{name}", { params: { path: { name: "missing" } } });
assert.equal(error?.code, "model_not_found");
