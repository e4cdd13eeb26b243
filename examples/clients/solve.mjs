// Node.js 20 or later, through Koffi: npm install koffi && node examples/clients/solve.mjs
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import koffi from "koffi";

// Koffi runs an asynchronous call on a small stack of its own. The library needs up to 256 KiB.
koffi.config({ async_stack_size: 1024 * 1024 });
const library = koffi.load({ darwin: "libcvd.1.dylib", win32: "cvd.dll" }[process.platform] ?? "libcvd.so.1");
const c = Object.fromEntries(
  [
    "int32_t cvd_graph_new(uint32_t vertex_count, _Out_ void **out)",
    "int32_t cvd_add_edges(void *graph, const uint32_t *pairs, size_t edge_count)",
    "int32_t cvd_options_new(_Out_ void **out)",
    "int32_t cvd_options_set_mode(void *options, int32_t mode)",
    "int32_t cvd_options_set_canceller(void *options, void *canceller)",
    "int32_t cvd_options_fix_kept(void *options, const uint32_t *vertices, size_t count)",
    "int32_t cvd_canceller_new(_Out_ void **out)",
    "void cvd_cancel(void *canceller)",
    "int32_t cvd_solve(void *graph, void *options, _Out_ void **out)",
    "size_t cvd_solution_label_count(void *solution)",
    "void *cvd_solution_cluster_labels(void *solution)",
    "uint32_t cvd_solution_cluster_count(void *solution)",
    "double cvd_solution_cost(void *solution)",
    "const char *cvd_solution_stop_reason_name(void *solution)",
    "const char *cvd_last_error()",
    "const char *cvd_graph_error(void *graph)",
    "const char *cvd_options_error(void *options)",
    "void *cvd_options_error_path(void *options)",
    ...["graph", "options", "canceller", "solution"].map((kind) => `void cvd_${kind}_free(void *handle)`),
  ].map((declaration) => [declaration.match(/cvd_(\w+)/)[1], library.func(declaration)]),
);
const MODE_EXACT = 3;
const DELETED = 0xffffffff;

const copied = (first, count) => (first && count ? Array.from(koffi.decode(first, "uint32_t", count)) : []);

/** A synchronous call runs on this thread, so the thread's last error is its own. */
function create(make, ...parameters) {
  const out = [null];
  if (make(...parameters, out)) throw new Error(c.last_error());
  return out[0];
}

/** Many solves may share one graph. Close it after the last of them. */
export class Graph {
  #handle;

  constructor(vertexCount, edges) {
    this.#handle = create(c.graph_new, vertexCount);
    if (c.add_edges(this.#handle, Uint32Array.from(edges.flat()), edges.length)) {
      const failure = new Error(c.graph_error(this.#handle));
      this.close();
      throw failure;
    }
  }

  /** Resolves to an optimal solution, or to the best so far once `signal` aborts. */
  async solve({ keep = [], signal } = {}) {
    // Each call has options of its own, so the error that they hold is this call's.
    const options = create(c.options_new);
    const found = [null];
    let canceller = null;
    const cancel = () => c.cancel(canceller);
    try {
      canceller = create(c.canceller_new);
      signal?.addEventListener("abort", cancel);
      if (signal?.aborted) cancel();
      if (
        c.options_set_mode(options, MODE_EXACT) ||
        c.options_set_canceller(options, canceller) ||
        c.options_fix_kept(options, Uint32Array.from(keep), keep.length) ||
        (await promisify(c.solve.async)(this.#handle, options, found))
      ) {
        const path = copied(c.options_error_path(options), 3);
        throw Object.assign(new Error(c.options_error(options)), { path });
      }
      return read(found[0]);
    } finally {
      signal?.removeEventListener("abort", cancel);
      c.solution_free(found[0]);
      c.canceller_free(canceller);
      c.options_free(options);
    }
  }

  close() {
    c.graph_free(this.#handle);
    this.#handle = null;
  }
}

function read(solution) {
  const clusters = Array.from({ length: c.solution_cluster_count(solution) }, () => []);
  copied(c.solution_cluster_labels(solution), c.solution_label_count(solution)).forEach((label, vertex) => {
    if (label !== DELETED) clusters[label].push(vertex);
  });
  return { clusters, cost: c.solution_cost(solution), stopReason: c.solution_stop_reason_name(solution) };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  // Two triangles that share vertex 2.
  const graph = new Graph(5, [[0, 1], [0, 2], [1, 2], [2, 3], [2, 4], [3, 4]]);
  console.log("clusters", JSON.stringify((await graph.solve()).clusters));
  await graph.solve({ keep: [0, 2, 4] }).catch((failure) => console.log("cannot keep", failure.path));
  graph.close();

  const vertex = () => Math.floor(500 * Math.random());
  const hard = new Graph(500, Array.from({ length: 10_000 }, () => [vertex(), vertex()]));
  console.log("stopped", (await hard.solve({ signal: AbortSignal.timeout(100) })).stopReason);
  hard.close();
}
