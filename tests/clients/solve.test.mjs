import assert from "node:assert/strict";
import { test } from "node:test";

import { Graph } from "./solve.mjs";

const CALLS = 100;

test("each asynchronous call gets its own error and path", async () => {
  const path = new Graph(CALLS + 2, Array.from({ length: CALLS + 1 }, (_, v) => [v, v + 1]));
  const infeasible = (v) =>
    assert.rejects(path.solve({ keep: [v, v + 1, v + 2] }), (failure) => {
      assert.deepEqual(failure.path.toSorted((a, b) => a - b), [v, v + 1, v + 2]);
      return failure.message.includes(`[${failure.path.join(", ")}]`);
    });
  const outOfRange = (v) =>
    assert.rejects(path.solve({ keep: [1000 + v] }), { message: new RegExp(`vertex ${1000 + v} `), path: [] });
  await Promise.all(Array.from({ length: CALLS }, (_, v) => [infeasible(v), outOfRange(v)]).flat());
  path.close();
});

test("a signal that has already aborted stops the solve", async () => {
  const ring = new Graph(50, Array.from({ length: 50 }, (_, v) => [v, (v + 1) % 50]));
  assert.equal((await ring.solve({ signal: AbortSignal.abort() })).stopReason, "cancelled");
  ring.close();
});
