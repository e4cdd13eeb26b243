/*
 * cvd removes the cheapest set of vertices from a graph so that only disjoint cliques are left. Every
 * answer comes with a lower bound, which proves how far from optimal it can be. A whole program:
 *
 *     #include <stdio.h>
 *     #include "cvd.h"
 *     int main(void) {
 *         const uint32_t edges[] = {0,1, 0,2, 1,2,  2,3, 2,4, 3,4}; // two triangles share vertex 2
 *         cvd_graph *graph = NULL; cvd_solution *solution = NULL;
 *         if (cvd_graph_new(5, &graph) || cvd_add_edges(graph, edges, 6) ||
 *             cvd_solve(graph, NULL, &solution)) puts(cvd_last_error());
 *         else printf("delete %u\n", (unsigned)cvd_solution_vertices(solution)[0]);
 *         cvd_solution_free(solution); cvd_graph_free(graph);
 *     }
 *
 * Build it with: cc main.c $(pkg-config --cflags --libs cvd)
 *
 * Most programs need only section 1.
 *
 *     1. The essentials               5. More about a solution     9. Inside a host solver
 *     2. Errors and diagnostics       6. Reading files            10. Checks and proofs
 *     3. Graphs and costs             7. Distances and scores     11. This library
 *     4. Limits and other options     8. Groups, reasons, ties
 *
 * These rules hold for every call.
 *
 * Errors     A call that fails changes nothing, its output arguments included, and leaves a
 *            message for cvd_last_error. If one item of an array is at fault, the message starts
 *            with its index. The lists below omit the prefix CVD_ERROR_. Any call may also give
 *            INTERNAL, and a misaligned array of inputs gives INVALID_ARGUMENT.
 * Ownership  Free each handle once, with its own function. The library keeps no pointer that you
 *            pass in. An array of length 0 may be NULL.
 * Threads    Any number of threads may use one handle through const pointers. A call that takes a
 *            non-const handle must be the only one using it.
 * Booleans   Any byte but 0 is true.
 * Paths      On Windows a path is UTF-8, whatever the code page. Elsewhere it may hold any bytes.
 * Versions   A compiled program works with every later library of the same SONAME.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 * That is the licence of our code. The compiled library also holds code under others: see
 * THIRD-PARTY-NOTICES.
 *
 * Generated from src/ffi. To refresh: CVD_UPDATE_HEADER=1 cargo test --test interfaces
 */

#ifndef CVD_H
#define CVD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The version of this header. cvd_version gives the version of the running library. */
#define CVD_VERSION_MAJOR 0
#define CVD_VERSION_MINOR 2
#define CVD_VERSION_PATCH 0

/* On Windows, define CVD_DLL to import from cvd.dll. Without it, either library can be linked. */
#if defined(_WIN32) && defined(CVD_DLL)
#define CVD_API __declspec(dllimport)
#else
#define CVD_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* =================================================================================================
 * 1. The essentials: make a graph, solve it, and read the answer
 * ============================================================================================== */

/**
 * The outcome of a call: CVD_OK or a CVD_ERROR_ value. Later versions may add errors.
 */
typedef int32_t cvd_status;

/**
 * The call succeeded.
 */
#define CVD_OK 0

/**
 * An undirected graph with a cost on each vertex.
 */
typedef struct cvd_graph cvd_graph;

/**
 * How to solve. One handle may serve many solves, on any graphs.
 */
typedef struct cvd_options cvd_options;

/**
 * The answer of a solve. It never changes, and does not depend on the graph or the options.
 */
typedef struct cvd_solution cvd_solution;

/**
 * Makes a graph with vertices 0 to `vertex_count - 1`, each of cost 1, and no edges.
 *
 * The caller owns `*out` and frees it with cvd_graph_free.
 * Errors: NULL_POINTER, TOO_LARGE (past cvd_max_vertices), OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_graph_new(uint32_t vertex_count, cvd_graph **out);

/**
 * Adds `edge_count` edges as cvd_add_edge does, or none if one is bad. Edge i joins `pairs[2 * i]`
 * and `pairs[2 * i + 1]`.
 *
 * The array is copied.
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_add_edges(cvd_graph *graph, const uint32_t *pairs, size_t edge_count);

/**
 * Sets the cost of each vertex v to the exact value of `costs[v]`, or sets none if one is bad.
 *
 * The array is copied.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (`count` is not the vertex count), INVALID_COST,
 * TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_set_costs_double(cvd_graph *graph, const double *costs, size_t count);

/**
 * Finds a cheap set of vertices whose deletion leaves disjoint cliques, and a lower bound on the
 * cost of every such set. NULL `options` means the defaults. Many threads may solve one graph.
 * A limit or a cancellation is no error: the solution is then the best so far.
 *
 * The caller owns `*out` and frees it with cvd_solution_free.
 * Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY; and for fixings or a start, VERTEX_OUT_OF_RANGE,
 * INVALID_ARGUMENT (a vertex fixed both ways), INFEASIBLE, INVALID_START.
 */
CVD_API
cvd_status cvd_solve(const cvd_graph *graph,
                     const cvd_options *options,
                     cvd_solution **out);

/**
 * The number of deleted vertices; 0 if `solution` is NULL.
 */
CVD_API size_t cvd_solution_size(const cvd_solution *solution);

/**
 * The cvd_solution_size deleted vertices, ascending; NULL if `solution` is NULL.
 *
 * The solution owns the array.
 */
CVD_API const uint32_t *cvd_solution_vertices(const cvd_solution *solution);

/**
 * The double nearest to the total cost of the deleted vertices; NaN if `solution` is NULL.
 */
CVD_API double cvd_solution_cost(const cvd_solution *solution);

/**
 * The lower bound, rounded down so that it is never above the optimum; NaN if `solution` is NULL.
 */
CVD_API double cvd_solution_lower_bound(const cvd_solution *solution);

/**
 * Whether the solution is proved optimal; false if `solution` is NULL.
 */
CVD_API bool cvd_solution_is_optimal(const cvd_solution *solution);

/**
 * Each vertex's cluster, in an array of cvd_solution_label_count labels; NULL if `solution` is
 * NULL. A label is below cvd_solution_cluster_count, or is CVD_DELETED.
 *
 * The solution owns the array.
 */
CVD_API const uint32_t *cvd_solution_cluster_labels(const cvd_solution *solution);

/**
 * The cluster label of a deleted vertex.
 */
#define CVD_DELETED 0xFFFFFFFFu

/**
 * The number of cliques that remain, lone vertices included; 0 if `solution` is NULL.
 */
CVD_API uint32_t cvd_solution_cluster_count(const cvd_solution *solution);

/**
 * Frees a solution, with the arrays and strings it lent. NULL is fine. Never fails.
 */
CVD_API void cvd_solution_free(cvd_solution *solution);

/**
 * Frees a graph. Its solutions and verdicts stay valid. NULL is fine. Never fails.
 */
CVD_API void cvd_graph_free(cvd_graph *graph);

/**
 * Describes this thread's last failure in UTF-8, naming the value at fault; "" before the first.
 * If your runtime can move a task to another thread, as Go's and Node's do, see cvd_options_error.
 *
 * The library owns the string. It lasts until this thread fails again or ends; a call that
 * succeeds leaves it alone. Never fails.
 */
CVD_API const char *cvd_last_error(void);

/* =================================================================================================
 * 2. Errors and diagnostics
 * ============================================================================================== */

/**
 * A required pointer is NULL.
 */
#define CVD_ERROR_NULL_POINTER 1

/**
 * A vertex id is not below the graph's vertex count.
 */
#define CVD_ERROR_VERTEX_OUT_OF_RANGE 2

/**
 * A cost is negative, not finite, malformed, or has a zero denominator.
 */
#define CVD_ERROR_INVALID_COST 3

/**
 * Any other argument makes no sense.
 */
#define CVD_ERROR_INVALID_ARGUMENT 4

/**
 * The input is past one of the library's limits.
 */
#define CVD_ERROR_TOO_LARGE 5

/**
 * Memory ran out.
 */
#define CVD_ERROR_OUT_OF_MEMORY 6

/**
 * The library has a bug. Please report it, with the text of cvd_last_error.
 */
#define CVD_ERROR_INTERNAL 7

/**
 * The vertices fixed as kept hold an induced path, so there is no solution. See cvd_last_error_path.
 */
#define CVD_ERROR_INFEASIBLE 8

/**
 * The starting solution leaves an induced path. See cvd_last_error_path.
 */
#define CVD_ERROR_INVALID_START 9

/**
 * A file cannot be opened, read or written.
 */
#define CVD_ERROR_IO 10

/**
 * A file is broken or ambiguous, or may not mean what it would be read as.
 */
#define CVD_ERROR_FORMAT 11

/**
 * The name of a status's constant, such as "CVD_OK", or "unknown status".
 *
 * The string is static. Never fails.
 */
CVD_API const char *cvd_status_name(cvd_status status);

/**
 * How to read a file.
 */
typedef struct cvd_read_options cvd_read_options;

/**
 * The three vertices behind this thread's last failure, if that was INFEASIBLE or INVALID_START: an
 * end of the induced path, its middle, the other end. Otherwise NULL.
 *
 * The library owns the array. It lasts as long as the text of cvd_last_error. Never fails.
 */
CVD_API const uint32_t *cvd_last_error_path(void);

/**
 * As cvd_last_error, for the last call that failed with these options, on any thread. NULL if `options` is NULL.
 *
 * A call that returns a status also leaves its failure in a handle, if it was given one of these: the first among options
 * or read options, a solution, and a graph. So a call gets its own error if no other call can fail with that handle
 * meanwhile. Give each concurrent call options of its own.
 *
 * The options own the string. It lasts until another call fails with them.
 */
CVD_API
const char *cvd_options_error(const cvd_options *options);

/**
 * As cvd_last_error_path, for the failure that cvd_options_error describes. NULL if `options` is NULL.
 *
 * The options own the array. It lasts as long as that text.
 */
CVD_API
const uint32_t *cvd_options_error_path(const cvd_options *options);

/**
 * As cvd_options_error, for read options.
 */
CVD_API const char *cvd_read_options_error(const cvd_read_options *options);

/**
 * As cvd_options_error, for the calls that write a solution's proof.
 */
CVD_API const char *cvd_solution_error(const cvd_solution *solution);

/**
 * As cvd_options_error, for the calls that take a graph, and neither options nor a solution.
 */
CVD_API const char *cvd_graph_error(const cvd_graph *graph);

/**
 * One finding about the input, for a program that acts on it or words it in its own terms. Do not free a
 * diagnostic: the handle that lends it owns it, with its strings and its array.
 */
typedef struct cvd_diagnostic cvd_diagnostic;

/**
 * What a diagnostic means for the result: a CVD_SEVERITY_ value.
 */
typedef int32_t cvd_severity;

/**
 * The diagnostic only says how the input was read.
 */
#define CVD_SEVERITY_NOTE 1

/**
 * The result is right, but may be a surprise.
 */
#define CVD_SEVERITY_WARNING 2

/**
 * The call has failed.
 */
#define CVD_SEVERITY_ERROR 3

/**
 * The diagnostic's kind, such as "ignored-values"; NULL if `diagnostic` is NULL. The manual lists the kinds.
 */
CVD_API
const char *cvd_diagnostic_kind(const cvd_diagnostic *diagnostic);

/**
 * The diagnostic's severity; 0 if `diagnostic` is NULL.
 */
CVD_API cvd_severity cvd_diagnostic_severity(const cvd_diagnostic *diagnostic);

/**
 * The name of the file that the diagnostic is about; NULL if there is none, or if `diagnostic` is NULL.
 */
CVD_API
const char *cvd_diagnostic_file(const cvd_diagnostic *diagnostic);

/**
 * The line that the diagnostic is about, from 1; 0 if there is none, or if `diagnostic` is NULL.
 */
CVD_API uint64_t cvd_diagnostic_line(const cvd_diagnostic *diagnostic);

/**
 * The two vertices of the pair at which a cvd_survey made this finding; NULL if the diagnostic names no pair,
 * or if `diagnostic` is NULL.
 */
CVD_API
const uint32_t *cvd_diagnostic_pair(const cvd_diagnostic *diagnostic);

/**
 * What was seen, in words that name no option; NULL if `diagnostic` is NULL.
 */
CVD_API const char *cvd_diagnostic_cause(const cvd_diagnostic *diagnostic);

/**
 * The words of the remedy at `index`, counting from 0; NULL past the last, or if `diagnostic` is NULL.
 * Following one remedy is enough. If the remedy gives or omits an option, the words say when that is right,
 * and may be empty. Otherwise they say how to change the data.
 */
CVD_API
const char *cvd_diagnostic_remedy(const cvd_diagnostic *diagnostic,
                                  size_t index);

/**
 * The option that the remedy at `index` sets, as a name for cvd_read_options_set; NULL if there is none.
 */
CVD_API
const char *cvd_diagnostic_remedy_option(const cvd_diagnostic *diagnostic,
                                         size_t index);

/**
 * The value for the option of cvd_diagnostic_remedy_option; NULL if there is none, or if the user must choose
 * it.
 */
CVD_API
const char *cvd_diagnostic_remedy_value(const cvd_diagnostic *diagnostic,
                                        size_t index);

/**
 * The name of an option that the remedy at `index` leaves out; NULL if there is none.
 */
CVD_API const char *cvd_diagnostic_remedy_omits(const cvd_diagnostic *diagnostic, size_t index);

/* =================================================================================================
 * 3. Graphs and costs: other ways to build a graph, edits, and exact costs
 * ============================================================================================== */

/**
 * Makes a graph from compressed sparse rows, with every cost 1.
 *
 * `offsets` has `vertex_count + 1` entries that run from 0 to `target_count` and never fall. The
 * neighbours of v are `targets[offsets[v]]` up to, but not including, `targets[offsets[v + 1]]`,
 * in any order. An edge may be listed at one end or at both.
 *
 * The arrays are copied. The caller owns `*out` and frees it with cvd_graph_free.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (bad offsets), VERTEX_OUT_OF_RANGE, TOO_LARGE,
 * OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_graph_from_csr(uint32_t vertex_count,
                              const size_t *offsets,
                              const uint32_t *targets,
                              size_t target_count,
                              cvd_graph **out);

/**
 * Makes an independent copy of a graph and its costs.
 *
 * The caller owns `*out` and frees it with cvd_graph_free.
 * Errors: NULL_POINTER, OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_graph_clone(const cvd_graph *graph, cvd_graph **out);

/**
 * Writes all of a graph as bytes: its edges, exact costs, values and second limit. Every later release reads
 * them, on any platform. The call stores the number of bytes in `*size`, and fills `buffer` only if that
 * number is at most `capacity`. So ask with a `capacity` of 0 first, for which `buffer` may be NULL.
 *
 * Errors: NULL_POINTER, TOO_LARGE (a cost has a number of over 4 KiB), OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_graph_to_bytes(const cvd_graph *graph,
                              void *buffer,
                              size_t capacity,
                              size_t *size);

/**
 * Makes the graph of the `size` bytes that cvd_graph_to_bytes wrote.
 *
 * The bytes are not kept. The caller owns `*out` and frees it with cvd_graph_free.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (other bytes, or damaged ones), TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_graph_from_bytes(const void *bytes, size_t size, cvd_graph **out);

/**
 * Adds `count` vertices of cost 1, with consecutive ids. The first id is stored in `*first`,
 * unless `first` is NULL.
 *
 * Errors: NULL_POINTER, TOO_LARGE (past cvd_max_vertices), OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_add_vertices(cvd_graph *graph, uint32_t count, uint32_t *first);

/**
 * Adds the edge between `u` and `v`. A repeated edge is one edge, and a self-loop is ignored.
 *
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_add_edge(cvd_graph *graph, uint32_t u, uint32_t v);

/**
 * Removes `edge_count` edges, given as for cvd_add_edges, or none if one is bad. An absent edge is
 * fine. Until the graph has been queried or solved, each call passes over all its edges.
 *
 * The array is not kept.
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_remove_edges(cvd_graph *graph, const uint32_t *pairs, size_t edge_count);

/**
 * The number of vertices; 0 if `graph` is NULL.
 */
CVD_API uint32_t cvd_graph_vertex_count(const cvd_graph *graph);

/**
 * Stores the number of distinct edges in `*out`.
 *
 * Errors: NULL_POINTER, OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_graph_edge_count(const cvd_graph *graph, size_t *out);

/**
 * Points `*neighbours` at the neighbours of `v`, ascending, and stores their number in `*count`.
 *
 * The graph owns the array, which lasts until the graph is changed or freed. Copy it before you
 * pass it to a call that changes this graph.
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_graph_neighbours(const cvd_graph *graph,
                                uint32_t v,
                                const uint32_t **neighbours,
                                size_t *count);

/**
 * Sets the cost of `v` to exactly `numerator / denominator`. A cost may be zero.
 *
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_COST (a zero denominator), OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_set_cost(cvd_graph *graph,
                        uint32_t v,
                        uint64_t numerator,
                        uint64_t denominator);

/**
 * Sets the cost of `v` to the exact value of a double. The double 0.1 is not quite 1/10.
 *
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_COST (negative or not finite), OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_set_cost_double(cvd_graph *graph, uint32_t v, double cost);

/**
 * Sets the cost of `v` to the exact value of a string such as "3", "0.1", "1e-3" or "1/3".
 *
 * The string is not kept.
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_COST, INVALID_ARGUMENT (not UTF-8),
 * OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_set_cost_string(cvd_graph *graph, uint32_t v, const char *cost);

/**
 * Sets the cost of each vertex v to the integer `costs[v]`.
 *
 * The array is copied.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (`count` is not the vertex count), TOO_LARGE,
 * OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_set_costs(cvd_graph *graph, const uint64_t *costs, size_t count);

/**
 * Stores the double nearest to the cost of `v` in `*out`.
 *
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE.
 */
CVD_API cvd_status cvd_graph_cost(const cvd_graph *graph, uint32_t v, double *out);

/* =================================================================================================
 * 4. Limits and other options: modes, time, threads, callbacks, fixed vertices, and cancelling
 * ============================================================================================== */

/**
 * A flag that stops the solves whose options have it. Any thread may set it at any time.
 */
typedef struct cvd_canceller cvd_canceller;

/**
 * A way to solve: a CVD_MODE_ value.
 */
typedef int32_t cvd_mode;

/**
 * The 2-approximation alone: a minimal solution whose cost is at most twice the lower bound.
 */
#define CVD_MODE_APPROX 1

/**
 * Reductions, local search and stronger bounds on top of CVD_MODE_APPROX, and never dearer. It runs until a
 * time or work limit. Without a limit, it runs while more work pays.
 */
#define CVD_MODE_IMPROVE 2

/**
 * CVD_MODE_IMPROVE, and a search until the answer is proved optimal or a limit ends the solve.
 */
#define CVD_MODE_EXACT 3

/**
 * The rounding of one Sherali-Adams round: the cost is at most 5/2 of the lower bound. A graph that is
 * too large for cvd_relax is too large for this.
 */
#define CVD_MODE_LP 4

/**
 * Receives the best cost and lower bound so far, and the seconds since cvd_solve began. It returns 0
 * to go on, and anything else to stop the solve. It must not throw or jump out.
 */
typedef int (*cvd_progress_callback)(double cost, double lower_bound, double seconds, void *context);

/**
 * Receives a solution that is cheaper than any before it: its `count` deleted vertices, ascending, and its
 * cost. The array lasts only for the call. It returns 0 to go on, and anything else to stop the solve. It
 * must not throw or jump out.
 */
typedef int (*cvd_solution_callback)(const uint32_t *deleted,
                                     size_t count,
                                     double cost,
                                     void *context);

/**
 * Makes options that hold the defaults.
 *
 * The caller owns `*out` and frees it with cvd_options_free.
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_options_new(cvd_options **out);

/**
 * Frees options. NULL is fine. Never fails.
 */
CVD_API void cvd_options_free(cvd_options *options);

/**
 * Chooses the mode. The default is CVD_MODE_IMPROVE.
 *
 * Errors: NULL_POINTER, INVALID_ARGUMENT (not a mode of this version).
 */
CVD_API cvd_status cvd_options_set_mode(cvd_options *options, cvd_mode mode);

/**
 * Stops each solve this long after its call began. Only the first 2-approximation may outlast the
 * limit. INFINITY, the default, means none.
 *
 * Errors: NULL_POINTER, INVALID_ARGUMENT (negative or NaN).
 */
CVD_API cvd_status cvd_options_set_time_limit(cvd_options *options, double seconds);

/**
 * Stops each solve after this much work, on all threads together. A unit is about a nanosecond of
 * one core, but no clock is involved, so the answer can be repeated. UINT64_MAX, the default, means
 * no limit.
 *
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_options_set_work_limit(cvd_options *options, uint64_t work);

/**
 * Stops each solve once cost - lower bound <= gap * cost. The default is 0.
 *
 * Errors: NULL_POINTER, INVALID_ARGUMENT (not from 0 to 1).
 */
CVD_API cvd_status cvd_options_set_gap(cvd_options *options, double gap);

/**
 * Stops each solve once cost - lower bound <= gap. The default is 0.
 *
 * Errors: NULL_POINTER, INVALID_ARGUMENT (negative or NaN).
 */
CVD_API cvd_status cvd_options_set_absolute_gap(cvd_options *options, double gap);

/**
 * Only solutions cheaper than this matter. The search prunes with it, and stops with CVD_STOP_CUTOFF
 * when the lower bound reaches it. INFINITY, the default, means none.
 *
 * Errors: NULL_POINTER, INVALID_ARGUMENT (NaN).
 */
CVD_API
cvd_status cvd_options_set_cutoff(cvd_options *options,
                                  double cutoff);

/**
 * Stops each solve with CVD_STOP_TARGET at the first solution whose cvd_solution_cost is at most this.
 * -INFINITY, the default, means none.
 *
 * Errors: NULL_POINTER, INVALID_ARGUMENT (NaN).
 */
CVD_API
cvd_status cvd_options_set_target(cvd_options *options,
                                  double target);

/**
 * Seeds the random choices. The default is 0.
 *
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_options_set_seed(cvd_options *options, uint64_t seed);

/**
 * Lets each solve use this many threads, the caller's among them. The default is 1. They are joined
 * before cvd_solve returns; if one cannot start, the others do its work.
 *
 * Errors: NULL_POINTER, INVALID_ARGUMENT (not from 1 to 1024).
 */
CVD_API cvd_status cvd_options_set_threads(cvd_options *options, uint32_t threads);

/**
 * Switches off the techniques with these names, such as "cover,dolls", in place of any before. The names are
 * near_cliques, reductions, folding, annealing, cover, packing, cycles, regions, dolls and tree. "", the default, is none.
 * Without the tree, CVD_MODE_EXACT may end with no proof, or not at all.
 *
 * The string is not kept.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (not such a name).
 */
CVD_API
cvd_status cvd_options_set_without(cvd_options *options,
                                   const char *names);

/**
 * Lets `canceller` stop each solve. NULL, the default, removes it.
 *
 * The options share the flag; the caller still frees its own handle.
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_options_set_canceller(cvd_options *options, const cvd_canceller *canceller);

/**
 * Calls `callback` with `context` after the first answer, after improvements, and about ten times a
 * second in between, always on the thread that called cvd_solve. NULL, the default, removes it.
 *
 * The caller keeps `context` alive while solves use these options.
 * Errors: NULL_POINTER.
 */
CVD_API
cvd_status cvd_options_set_progress_callback(cvd_options *options,
                                             cvd_progress_callback callback,
                                             void *context);

/**
 * Calls `callback` with `context` for the first solution and for each better one, always on the thread
 * that called cvd_solve. On a large graph, improvements that follow closely come as one. NULL, the
 * default, removes it.
 *
 * The caller keeps `context` alive while solves use these options.
 * Errors: NULL_POINTER.
 */
CVD_API
cvd_status cvd_options_set_solution_callback(cvd_options *options,
                                             cvd_solution_callback callback,
                                             void *context);

/**
 * Starts each solve from the solution that deletes these `count` vertices. The answer is then no
 * dearer, unless the start deletes a vertex fixed as kept: such a start is repaired. cvd_solve
 * checks the ids, and that the start leaves no induced path.
 *
 * The array is copied.
 * Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_options_set_start(cvd_options *options,
                                 const uint32_t *deleted,
                                 size_t count);

/**
 * Removes the starting solution.
 *
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_options_clear_start(cvd_options *options);

/**
 * Fixes these `count` vertices as kept, in place of any fixed as kept before. The lower bound then holds for
 * the solutions that keep them. cvd_solve checks the ids.
 *
 * The array is copied.
 * Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_options_fix_kept(cvd_options *options,
                                const uint32_t *vertices,
                                size_t count);

/**
 * Fixes these `count` vertices as deleted, in place of any fixed as deleted before. They count in the
 * cost and in the lower bound. cvd_solve checks the ids.
 *
 * The array is copied.
 * Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_options_fix_deleted(cvd_options *options,
                                   const uint32_t *vertices,
                                   size_t count);

/**
 * Makes a flag that is not set.
 *
 * The caller owns `*out` and frees it with cvd_canceller_free.
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_canceller_new(cvd_canceller **out);

/**
 * Frees a canceller. Options that have it stay valid. NULL is fine. Never fails.
 */
CVD_API void cvd_canceller_free(cvd_canceller *canceller);

/**
 * Makes every solve that has this flag, now or later, return CVD_OK with its best answer so far.
 * It only stores to the flag, so a signal handler may call it. NULL is fine. Never fails.
 */
CVD_API void cvd_cancel(const cvd_canceller *canceller);

/**
 * Clears the flag, for use in another solve.
 *
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_canceller_reset(const cvd_canceller *canceller);

/* =================================================================================================
 * 5. More about a solution: why the solve stopped, exact values, statistics, and the paper's steps
 * ============================================================================================== */

/**
 * Why a solve stopped: a CVD_STOP_ value. Later versions may add reasons.
 */
typedef int32_t cvd_stop_reason;

/**
 * The solution is proved optimal.
 */
#define CVD_STOP_OPTIMAL 1

/**
 * The mode did all its work without proving the solution optimal.
 */
#define CVD_STOP_FINISHED 2

/**
 * The time limit passed, or would have within the next step of a relaxation.
 */
#define CVD_STOP_TIME_LIMIT 3

/**
 * The work limit was used up.
 */
#define CVD_STOP_WORK_LIMIT 4

/**
 * The cost came within the relative or the absolute gap of the lower bound.
 */
#define CVD_STOP_GAP 5

/**
 * cvd_cancel was called.
 */
#define CVD_STOP_CANCELLED 6

/**
 * A callback asked to stop.
 */
#define CVD_STOP_CALLBACK 7

/**
 * cvd_relax did not reach its value to a relative 1e-6, for lack of floating-point precision. Its
 * bound is still valid.
 */
#define CVD_STOP_IMPRECISE 8

/**
 * The lower bound reached the cutoff: no solution is cheaper than that.
 */
#define CVD_STOP_CUTOFF 9

/**
 * The solution costs no more than the target.
 */
#define CVD_STOP_TARGET 10

/**
 * The exact cost in lowest terms, such as "7" or "22/3"; NULL if memory runs out, or if `solution` is NULL.
 *
 * The solution owns the string.
 */
CVD_API
const char *cvd_solution_cost_exact(const cvd_solution *solution);

/**
 * The exact lower bound in lowest terms, such as "7" or "22/3"; NULL if memory runs out, or if `solution` is NULL.
 *
 * The solution owns the string.
 */
CVD_API
const char *cvd_solution_lower_bound_exact(const cvd_solution *solution);

/**
 * Whether CVD_MODE_LP gave the 2-approximation's answer, because a limit or the precision of floats kept the
 * rounding from reaching the factor of 5/2; false if `solution` is NULL.
 */
CVD_API
bool cvd_solution_used_fallback(const cvd_solution *solution);

/**
 * The work that the solve did, in the unit of cvd_options_set_work_limit; 0 if `solution` is NULL.
 */
CVD_API uint64_t cvd_solution_work(const cvd_solution *solution);

/**
 * Why the solve stopped; 0 if `solution` is NULL.
 */
CVD_API cvd_stop_reason cvd_solution_stop_reason(const cvd_solution *solution);

/**
 * Why the solve stopped, as a name such as "optimal"; NULL if `solution` is NULL.
 *
 * The solution owns the string.
 */
CVD_API const char *cvd_solution_stop_reason_name(const cvd_solution *solution);

/**
 * The number of vertices the graph had when it was solved; 0 if `solution` is NULL.
 */
CVD_API size_t cvd_solution_label_count(const cvd_solution *solution);

/**
 * The number of techniques that ran; 0 if `solution` is NULL. They are indexed from 0, in the order
 * of a solve. Their figures are for people to read, and prove nothing.
 */
CVD_API size_t cvd_solution_technique_count(const cvd_solution *solution);

/**
 * A technique's name, such as "reductions"; NULL past the last, or if `solution` is NULL. Later
 * versions may add techniques.
 *
 * The solution owns the string.
 */
CVD_API const char *cvd_solution_technique_name(const cvd_solution *solution, size_t index);

/**
 * A technique's time, summed over the threads; NaN past the last, or if `solution` is NULL.
 */
CVD_API double cvd_solution_technique_seconds(const cvd_solution *solution, size_t index);

/**
 * The vertices that a technique took out of the graph; 0 past the last, or if `solution` is NULL.
 */
CVD_API
uint64_t cvd_solution_technique_removed_vertices(const cvd_solution *solution,
                                                 size_t index);

/**
 * The edges that a technique took out of the graph; 0 past the last, or if `solution` is NULL.
 */
CVD_API uint64_t cvd_solution_technique_removed_edges(const cvd_solution *solution, size_t index);

/**
 * By how much a technique lowered the cost; NaN past the last, or if `solution` is NULL.
 */
CVD_API double cvd_solution_technique_cost_gain(const cvd_solution *solution, size_t index);

/**
 * By how much a technique raised the bound; NaN past the last, or if `solution` is NULL. There are two
 * separate bounds. The gain of "approximation" is the first. The gains of the reductions and of all later
 * techniques add up to the second, which starts from zero.
 */
CVD_API
double cvd_solution_technique_bound_gain(const cvd_solution *solution,
                                         size_t index);

/**
 * Makes each solve list its steps: see cvd_solution_step_case. cvd_solve refuses it outside CVD_MODE_APPROX, and with fixed
 * vertices. The default is false.
 *
 * Errors: NULL_POINTER.
 */
CVD_API
cvd_status cvd_options_set_steps(cvd_options *options,
                                 bool steps);

/**
 * The construction of the paper that the step at `index` used: "square", "star", "wheel", "two_paths", "clique",
 * "hitting_clique" or "twins". NULL past the last step, or if `solution` is NULL. The functions below then give 0 or NULL.
 *
 * A step is an inequality: in every solution, the weights of the step's deleted vertices sum to the step's
 * bound or more. Each step adds multiplier * bound to the lower bound. In the end that sum is rounded up to a
 * multiple of the costs' common unit.
 * The case "twins" is no inequality: its weights and its bound are 0. It moves an amount of cost, the
 * multiplier, from its first vertex to its second.
 *
 * The solution owns the string.
 */
CVD_API
const char *cvd_solution_step_case(const cvd_solution *solution,
                                   size_t index);

/**
 * The vertex around which the step at `index` was made.
 */
CVD_API uint32_t cvd_solution_step_root(const cvd_solution *solution, size_t index);

/**
 * The number of vertices in the step.
 */
CVD_API size_t cvd_solution_step_size(const cvd_solution *solution, size_t index);

/**
 * The step's vertices. The solution owns the array.
 */
CVD_API const uint32_t *cvd_solution_step_vertices(const cvd_solution *solution, size_t index);

/**
 * The weight of each of the step's vertices. The solution owns the array.
 */
CVD_API const uint64_t *cvd_solution_step_weights(const cvd_solution *solution, size_t index);

/**
 * The right-hand side of the step's inequality.
 */
CVD_API uint64_t cvd_solution_step_bound(const cvd_solution *solution, size_t index);

/**
 * The step's exact multiplier in lowest terms, such as "1/3". The solution owns the string.
 */
CVD_API const char *cvd_solution_step_multiplier(const cvd_solution *solution, size_t index);

/* =================================================================================================
 * 6. Reading files: edge lists, tables, matrices, PACE, DIMACS, METIS, Matrix Market and graph6
 * ============================================================================================== */

/**
 * What a file says besides its graph: the names of the vertices, and notes on how it was read.
 */
typedef struct cvd_file cvd_file;

/**
 * Makes read options with nothing set, so that the reader works everything out from the file.
 *
 * The caller owns `*out` and frees it with cvd_read_options_free.
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_read_options_new(cvd_read_options **out);

/**
 * Frees read options. NULL is fine. Never fails.
 */
CVD_API void cvd_read_options_free(cvd_read_options *options);

/**
 * Sets an option by the name and value of its command-line flag: "format", "threshold",
 * "max-distance", "within", "where", "mutual", "header", "columns", "score-column", "separator",
 * "comment", "encoding", "skip", "quotes", "decimal-comma", "shape", "diagonal", "labels" or "accept". A flag
 * without a value takes "yes" or "no". Each "where" adds a condition, and each "accept" a kind of doubt.
 * "inspect" set to "yes" reads the values even without a limit, for cvd_file_description.
 * "values" set to "yes" makes the graph keep the values of its pairs, as if by cvd_set_values; past 2^24 pairs
 * it keeps only the values that meet a limit.
 * "widths" set to "yes" keeps only the values that meet a limit, for cvd_solution_widths.
 * "items" takes the path of a list of all items. Items that are in no pair become vertices too.
 *
 * The strings are not kept.
 * Errors: NULL_POINTER, INVALID_ARGUMENT.
 */
CVD_API
cvd_status cvd_read_options_set(cvd_read_options *options,
                                const char *name,
                                const char *value);

/**
 * Reads a graph in any of the formats, and then its costs unless `costs_path` is NULL. With NULL `options`,
 * the reader works everything out from the file. `out_file` may be NULL. Any sign that the graph is not the
 * one that was meant is an error. So a note in `*out_file` never means that the graph is wrong.
 *
 * The caller owns `*out_graph` and `*out_file`, and frees them with cvd_graph_free and cvd_file_free.
 * Errors: NULL_POINTER, IO, FORMAT (with the line and the cause), INVALID_ARGUMENT, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_read_graph(const char *path,
                          const char *costs_path,
                          const cvd_read_options *options,
                          cvd_graph **out_graph,
                          cvd_file **out_file);

/**
 * Why the last read with these options failed; NULL if the input was not at fault, or if `options` is NULL.
 *
 * The options own the diagnostic. It lasts until another read fails with them.
 */
CVD_API
const cvd_diagnostic *cvd_read_options_diagnostic(const cvd_read_options *options);

/**
 * Frees a file, with the strings it lent. NULL is fine. Never fails.
 */
CVD_API void cvd_file_free(cvd_file *file);

/**
 * How the file was read, in the lines that `cvd inspect` prints; NULL if `file` is NULL.
 *
 * The file owns the string.
 */
CVD_API const char *cvd_file_description(const cvd_file *file);

/**
 * The name of vertex `v` in UTF-8; NULL if there is no such vertex or `file` is NULL.
 *
 * The file owns the string.
 */
CVD_API const char *cvd_file_vertex_name(const cvd_file *file, uint32_t v);

/**
 * Finds the vertex of this name.
 *
 * The string is not kept.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (no such name).
 */
CVD_API cvd_status cvd_file_find_vertex(const cvd_file *file, const char *name, uint32_t *out);

/**
 * A note or a warning as a sentence, counting from 0; NULL past the last, or if `file` is NULL.
 *
 * The file owns the string.
 */
CVD_API const char *cvd_file_note(const cvd_file *file, size_t index);

/**
 * As cvd_file_note, but as data. The file owns the diagnostic.
 */
CVD_API const cvd_diagnostic *cvd_file_diagnostic(const cvd_file *file, size_t index);

/* =================================================================================================
 * 7. Distances and scores: edges from a limit, sweeps over limits, and checks of values
 * ============================================================================================== */

/**
 * Whether the values of pairs are distances or scores: one of the CVD_MEASURE_ constants.
 */
typedef int32_t cvd_measure;

/**
 * A pair meets a limit if its value is at most the limit.
 */
#define CVD_MEASURE_DISTANCE 1

/**
 * A pair meets a limit if its value is at least the limit.
 */
#define CVD_MEASURE_SCORE 2

/**
 * Replaces all values of the graph: the pair of `pairs[2 * i]` and `pairs[2 * i + 1]` gets `values[i]`, for
 * each i below `count`. The graph's edges and second limit are not affected until the next cvd_set_limit.
 *
 * An entry is skipped if its value is NaN or its two vertices are the same. Of several values for one pair,
 * the best counts: the least distance or the greatest score. If `mutual`, the best is taken for (u, v) and
 * for (v, u) apart, and the pair gets the worse of those two. It gets no value if either is missing.
 *
 * The arrays are copied.
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_ARGUMENT (not a measure), TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_set_values(cvd_graph *graph,
                          cvd_measure measure,
                          const uint32_t *pairs,
                          const double *values,
                          size_t count,
                          bool mutual);

/**
 * The value of the pair of `u` and `v`; NaN if it has none, or if `graph` is NULL.
 */
CVD_API double cvd_graph_value(const cvd_graph *graph, uint32_t u, uint32_t v);

/**
 * Whether the graph's values are distances or scores; 0 if it has none, or if `graph` is NULL.
 */
CVD_API cvd_measure cvd_graph_measure(const cvd_graph *graph);

/**
 * Replaces the edges by the pairs whose value meets `limit`, and removes any second limit.
 *
 * Errors: NULL_POINTER, OUT_OF_MEMORY, INVALID_ARGUMENT (`limit` is NaN; the graph has no values; the graph
 * was read from a file that kept only the values which meet a tighter limit than this one).
 */
CVD_API
cvd_status cvd_set_limit(cvd_graph *graph,
                         double limit);

/**
 * As cvd_set_limit, with a second and looser limit, `within`. Two kept ends of an edge must still share a
 * cluster. But two members of a cluster need not be an edge: it is enough that their value meets `within`.
 * A pair without a value meets neither limit.
 *
 * For such a graph, a solution may cost more than twice its bound. CVD_MODE_APPROX, CVD_MODE_LP, cuts,
 * relaxations and LP files refuse the graph with INVALID_ARGUMENT. A call that would report an induced path
 * (a, b, c) reports instead a pair (a, c) that fails `within`, and a vertex b on a path that joins them.
 *
 * Errors: those of cvd_set_limit, and INVALID_ARGUMENT (`within` is tighter than `limit`).
 */
CVD_API
cvd_status cvd_set_limit_within(cvd_graph *graph,
                                double limit,
                                double within);

/**
 * The `within` of cvd_set_limit_within; NaN if the graph has none, or if `graph` is NULL.
 */
CVD_API double cvd_graph_within(const cvd_graph *graph);

/**
 * A row for each limit. It never changes, and does not depend on the graph.
 */
typedef struct cvd_sweep cvd_sweep;

/**
 * Solves at each of the `count` limits, on the values and the costs of `graph`, and with its second limit if
 * it has one. The time and work limits of `options`, which may be NULL, apply to each solve afresh. A
 * cancellation or a callback that stops one solve ends the sweep.
 *
 * The array is not kept. The caller owns `*out` and frees it with cvd_sweep_free.
 * Errors: those of cvd_set_limit_within and of cvd_solve.
 */
CVD_API
cvd_status cvd_sweep_limits(const cvd_graph *graph,
                            const double *limits,
                            size_t count,
                            const cvd_options *options,
                            cvd_sweep **out);

/**
 * Frees a sweep. NULL is fine. Never fails.
 */
CVD_API void cvd_sweep_free(cvd_sweep *sweep);

/**
 * The number of rows, which are in the order of the limits; 0 if `sweep` is NULL. If memory runs out, the
 * getters below give what they give past the last row.
 */
CVD_API
size_t cvd_sweep_count(const cvd_sweep *sweep);

/**
 * The row's limit; NaN past the last row, or if `sweep` is NULL.
 */
CVD_API double cvd_sweep_limit(const cvd_sweep *sweep, size_t row);

/**
 * How many pairs meet the limit; 0 past the last row, or if `sweep` is NULL.
 */
CVD_API size_t cvd_sweep_edges(const cvd_sweep *sweep, size_t row);

/**
 * How many vertices are deleted; 0 past the last row, or if `sweep` is NULL.
 */
CVD_API size_t cvd_sweep_deleted(const cvd_sweep *sweep, size_t row);

/**
 * The double nearest to the cost of the deleted vertices; NaN past the last row, or if `sweep` is NULL.
 */
CVD_API
double cvd_sweep_cost(const cvd_sweep *sweep,
                      size_t row);

/**
 * The lower bound, rounded down; NaN past the last row, or if `sweep` is NULL.
 */
CVD_API double cvd_sweep_lower_bound(const cvd_sweep *sweep, size_t row);

/**
 * The number of clusters; 0 past the last row, or if `sweep` is NULL.
 */
CVD_API uint32_t cvd_sweep_clusters(const cvd_sweep *sweep, size_t row);

/**
 * The size of the largest cluster; 0 past the last row, or if `sweep` is NULL.
 */
CVD_API uint32_t cvd_sweep_largest(const cvd_sweep *sweep, size_t row);

/**
 * Why the solve stopped; 0 past the last row, or if `sweep` is NULL.
 */
CVD_API cvd_stop_reason cvd_sweep_stop_reason(const cvd_sweep *sweep, size_t row);

/**
 * Draws the share of the vertices that are deleted, and the number of clusters, against the limit. The file is
 * SVG, and is written whole or not at all.
 *
 * The path is not kept.
 * Errors: NULL_POINTER, IO, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_sweep_write_plot(const cvd_sweep *sweep,
                                const char *path);

/**
 * A warning if the graph lacks pairs and its values end before the loosest limit, as if its table was cut
 * short. All limits past the last value then give the same edges. Otherwise NULL, as also if `sweep` is NULL.
 *
 * The sweep owns the string.
 */
CVD_API
const char *cvd_sweep_warning(const cvd_sweep *sweep);

/**
 * As cvd_sweep_warning, but as data. The sweep owns the diagnostic.
 */
CVD_API const cvd_diagnostic *cvd_sweep_diagnostic(const cvd_sweep *sweep);

/**
 * Makes a graph from the distances or scores of pairs, by the rules and with the checks that a file gets. Once it has
 * refused its values, or is finished, it takes no more.
 */
typedef struct cvd_survey cvd_survey;

/**
 * How values are given, which decides what is ordinary among them: a CVD_ARRANGEMENT_ value.
 */
typedef int32_t cvd_arrangement;

/**
 * Weights of edges or arcs. A pair may have several weights, and a vertex may have a weight with itself.
 */
#define CVD_ARRANGEMENT_NETWORK 1

/**
 * A value for each cell of a square or a triangle.
 */
#define CVD_ARRANGEMENT_MATRIX 2

/**
 * A pair and its value in each row of a table.
 */
#define CVD_ARRANGEMENT_PAIRS 3

/**
 * Starts a survey of pairs that are edges if their value meets `limit`: in either direction, or if `mutual` in both.
 * With the `measure` 0 there is no limit, and every pair is an edge.
 *
 * The caller owns `*out` and frees it with cvd_survey_free.
 * Errors: NULL_POINTER, INVALID_ARGUMENT.
 */
CVD_API
cvd_status cvd_survey_new(cvd_arrangement arrangement,
                          cvd_measure measure,
                          double limit,
                          bool mutual,
                          cvd_survey **out);

/**
 * Frees a survey, with the arrays and strings it lent. NULL is fine. Never fails.
 */
CVD_API void cvd_survey_free(cvd_survey *survey);

/**
 * As cvd_read_options_set, for "within", "values", "widths" and "accept". It must come before the values.
 *
 * Errors: NULL_POINTER, INVALID_ARGUMENT.
 */
CVD_API
cvd_status cvd_survey_set(cvd_survey *survey,
                          const char *name,
                          const char *value);

/**
 * Adds `count` pairs, listed as for cvd_add_edges, and their `values`. NaN is no value.
 *
 * The arrays are not kept.
 * Errors: NULL_POINTER, INVALID_ARGUMENT, TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_survey_add_pairs(cvd_survey *survey,
                                const uint32_t *pairs,
                                const double *values,
                                size_t count);

/**
 * As cvd_survey_add_pairs, for `count` cells of one row of a matrix, from `first_column` on.
 */
CVD_API
cvd_status cvd_survey_add_row(cvd_survey *survey,
                              uint32_t row,
                              uint32_t first_column,
                              const double *values,
                              size_t count);

/**
 * Checks all the values that were added, and makes the graph. `heading` is the name of the values, or empty.
 *
 * The string is not kept.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (a doubt that was not accepted), TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_survey_finish(cvd_survey *survey,
                             const char *heading);

/**
 * Takes the graph out of a finished survey. Its vertices go up to the greatest id that was added.
 *
 * The caller owns `*out` and frees it with cvd_graph_free.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (the survey holds no graph).
 */
CVD_API cvd_status cvd_survey_take_graph(cvd_survey *survey, cvd_graph **out);

/**
 * A warning of a finished survey as a sentence, counting from 0. If the survey refused its values, index 0
 * says why. NULL past the last, or if `survey` is NULL.
 *
 * The survey owns the string.
 */
CVD_API
const char *cvd_survey_warning(const cvd_survey *survey,
                               size_t index);

/**
 * As cvd_survey_warning, but as data. The survey owns the diagnostic.
 */
CVD_API const cvd_diagnostic *cvd_survey_diagnostic(const cvd_survey *survey, size_t index);

/* =================================================================================================
 * 8. Groups, reasons, ties, the table of results, and cluster numbers that last from run to run
 * ============================================================================================== */

/**
 * The fate of a vertex over all optimal solutions: a CVD_TIE_ value.
 */
typedef int32_t cvd_tie;

/**
 * The vertex is kept in every optimal solution.
 */
#define CVD_TIE_KEPT 1

/**
 * The vertex is deleted in every optimal solution.
 */
#define CVD_TIE_FORCED 2

/**
 * The vertex is deleted in some optimal solutions, and kept in others.
 */
#define CVD_TIE_EITHER 3

/**
 * A limit ended the solve before the vertex's fate was known.
 */
#define CVD_TIE_UNKNOWN 4

/**
 * In place of a cluster or group number: the earlier run did not have this vertex.
 */
#define CVD_NEW 0

/**
 * Makes each solve also put every vertex in a group: see cvd_solution_group_labels.
 * The default is false.
 *
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_options_set_attach(cvd_options *options, bool attach);

/**
 * With cvd_options_set_attach, groups are merged in turn, and two merges may be equally good. The solve then
 * chooses as if the vertices had their ids in the order of `vertices`. Sort them by name, and the groups of a
 * solution no longer depend on the ids. By default, or if `count` is 0, the order is by id. cvd_solve refuses
 * any other list that does not have each vertex once.
 *
 * The array is copied.
 * Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_options_set_attach_order(cvd_options *options,
                                        const uint32_t *vertices,
                                        size_t count);

/**
 * Makes each solve also find why each vertex was deleted: see cvd_solution_reasons.
 * The default is false.
 *
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_options_set_explain(cvd_options *options, bool explain);

/**
 * Makes each solve also find which deletions all optima share: see cvd_solution_ties. That solves
 * each component exactly, and so goes on until it is done or a limit ends it. cvd_solve refuses it in
 * CVD_MODE_APPROX and CVD_MODE_LP. The default is false.
 *
 * Errors: NULL_POINTER.
 */
CVD_API
cvd_status cvd_options_set_ties(cvd_options *options,
                                bool ties);

/**
 * Gives each solve an earlier run. Clusters and groups keep that run's numbers, and among equally cheap
 * solutions the solve prefers that run's choices.
 *
 * `clusters` has, for each of the first `count` vertices, its cluster's number from 1, CVD_DELETED or CVD_NEW.
 * `groups` has each of those vertices' group number from 1, or CVD_NEW. It is NULL if the run had no groups.
 * cvd_solve refuses a run that has more vertices than the graph, or shares none with it.
 *
 * A new cluster gets a number above all in `clusters`, and above `greatest_cluster`. So pass the greatest number
 * that was ever used, or 0 if `clusters` has that number. `greatest_group` does this for groups.
 *
 * The arrays are copied.
 * Errors: NULL_POINTER, TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_options_set_previous(cvd_options *options,
                                    const uint32_t *clusters,
                                    const uint32_t *groups,
                                    size_t count,
                                    uint32_t greatest_cluster,
                                    uint32_t greatest_group);

/**
 * Removes the earlier run.
 *
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_options_clear_previous(cvd_options *options);

/**
 * The lasting number, from 1, of each of the cvd_solution_cluster_count labels; NULL if `solution` is NULL.
 * Without an earlier run, the number is the label plus one. With an earlier run, a cluster takes the number of
 * the earlier cluster with which it shares most vertices. It takes an unused number if there is no such cluster,
 * or if another present cluster shares more with that one.
 *
 * The solution owns the array.
 */
CVD_API
const uint32_t *cvd_solution_cluster_numbers(const cvd_solution *solution);

/**
 * The greatest cluster number of the earlier runs, if it is above every number now in use. Pass it to
 * cvd_options_set_previous as `greatest_cluster`, so that a later run does not use it again. Otherwise 0, as
 * also if `solution` is NULL.
 */
CVD_API
uint32_t cvd_solution_retired_cluster(const cvd_solution *solution);

/**
 * As cvd_solution_retired_cluster, for groups and `greatest_group`.
 */
CVD_API uint32_t cvd_solution_retired_group(const cvd_solution *solution);

/**
 * The number of groups; 0 if they were not asked for, or if `solution` is NULL.
 */
CVD_API uint32_t cvd_solution_group_count(const cvd_solution *solution);

/**
 * Each vertex's group, in an array of cvd_solution_label_count labels, each below cvd_solution_group_count. No
 * cluster is split. NULL if groups were not asked for, or if `solution` is NULL.
 *
 * The solution owns the array.
 */
CVD_API
const uint32_t *cvd_solution_group_labels(const cvd_solution *solution);

/**
 * As cvd_solution_cluster_numbers, for the groups. NULL if they were not asked for, or if `solution` is NULL.
 *
 * The solution owns the array.
 */
CVD_API
const uint32_t *cvd_solution_group_numbers(const cvd_solution *solution);

/**
 * An induced path for each deleted vertex, in the order of cvd_solution_vertices. A path is three ids: an end,
 * the middle, the other end. The deleted vertex is the first or the middle, and the other two are kept. All three
 * are CVD_DELETED if the vertex is deleted only because it was fixed. NULL if reasons were not asked for, or if
 * `solution` is NULL.
 *
 * The solution owns the array.
 */
CVD_API
const uint32_t *cvd_solution_reasons(const cvd_solution *solution);

/**
 * The fate of each of the cvd_solution_label_count vertices over all optimal solutions. NULL if ties were not
 * asked for, or if `solution` is NULL.
 *
 * The solution owns the array.
 */
CVD_API
const cvd_tie *cvd_solution_ties(const cvd_solution *solution);

/**
 * The role of a kept vertex in its group.
 */
#define CVD_ROLE_CORE 1

/**
 * The role of a deleted vertex whose group has a kept vertex.
 */
#define CVD_ROLE_ATTACHED 2

/**
 * The role of a vertex whose whole group is deleted.
 */
#define CVD_ROLE_LOOSE 3

/**
 * A column of the table that `cvd solve --clusters` writes, with a cell for each of the cvd_solution_label_count vertices.
 *
 * "cluster"         The lasting number of the vertex's cluster, or CVD_DELETED. See cvd_solution_cluster_numbers.
 * "size"            The size of that cluster, or 0.
 * "representative"  One member of that cluster, or CVD_DELETED. If the graph has values it is the medoid, whose values with
 *                   the others have the best sum. Otherwise, and among equals, it is the least vertex.
 * "group", "role"   With cvd_options_set_attach: the lasting number of the vertex's group, and a CVD_ROLE_ value.
 *
 * The other columns are cvd_solution_widths, cvd_solution_ties and cvd_solution_reasons. NULL, with a message for
 * cvd_last_error, if the solution has no such column, if an argument is NULL, or if memory runs out.
 *
 * The solution owns the array.
 */
CVD_API
const uint32_t *cvd_solution_column(const cvd_solution *solution,
                                    const char *heading);

/**
 * For each vertex, the width of its cluster: the worst value between two members, or NaN if there is none.
 * NULL if the graph had no values, if `solution` is NULL, or if memory runs out.
 *
 * The solution owns the array.
 */
CVD_API
const double *cvd_solution_widths(const cvd_solution *solution);

/**
 * What the clusters CSV files of earlier runs say of the vertices of the present graph.
 */
typedef struct cvd_previous cvd_previous;

/**
 * Reads `path_count` files that `cvd solve --clusters` wrote, the oldest first, and gives what
 * cvd_options_set_previous takes. The last file gives the clusters. An older file only keeps its numbers from
 * being used again, and gives the groups if no later file has any. `names` has the name of each of the `count`
 * vertices, in UTF-8. Of `options`, which may be NULL, the call heeds "accept", and the encoding for a file
 * that is not UTF-8.
 *
 * The strings are not kept. The caller owns `*out` and frees it with cvd_previous_free.
 * Errors: NULL_POINTER, IO, FORMAT (also if the last file has none of the names, or names look respelt),
 * INVALID_ARGUMENT (a name is given twice), TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_read_previous(const char *const *paths,
                             size_t path_count,
                             const char *const *names,
                             size_t count,
                             const cvd_read_options *options,
                             cvd_previous **out);

/**
 * Frees what cvd_read_previous made, with the arrays and strings it lent. NULL is fine. Never fails.
 */
CVD_API
void cvd_previous_free(cvd_previous *previous);

/**
 * For each vertex, its cluster's number, CVD_DELETED or CVD_NEW; NULL if `previous` is NULL.
 *
 * The handle owns the array.
 */
CVD_API const uint32_t *cvd_previous_clusters(const cvd_previous *previous);

/**
 * As cvd_previous_clusters, for groups; also NULL if no file has groups.
 */
CVD_API const uint32_t *cvd_previous_groups(const cvd_previous *previous);

/**
 * The greatest number of a cluster in any of the files; 0 if `previous` is NULL.
 */
CVD_API uint32_t cvd_previous_greatest_cluster(const cvd_previous *previous);

/**
 * As cvd_previous_greatest_cluster, for groups.
 */
CVD_API uint32_t cvd_previous_greatest_group(const cvd_previous *previous);

/**
 * A name in the last file that no vertex has, counting from 0; NULL past the last, or if `previous` is NULL.
 *
 * The handle owns the string.
 */
CVD_API
const char *cvd_previous_vanished(const cvd_previous *previous,
                                  size_t index);

/**
 * As cvd_file_note, for the files of the earlier runs.
 *
 * The handle owns the string.
 */
CVD_API const char *cvd_previous_note(const cvd_previous *previous, size_t index);

/**
 * As cvd_previous_note, but as data. The handle owns the diagnostic.
 */
CVD_API const cvd_diagnostic *cvd_previous_diagnostic(const cvd_previous *previous, size_t index);

/**
 * The number of pairs in cvd_solution_merges; 0 without an earlier run, or if `solution` is NULL.
 */
CVD_API size_t cvd_solution_merge_count(const cvd_solution *solution);

/**
 * Pairs of cluster numbers, ascending. In each pair, the first is a present cluster that has vertices of
 * several earlier clusters, and the second is one of those earlier clusters. NULL without an earlier run, or
 * if `solution` is NULL.
 *
 * The solution owns the array.
 */
CVD_API
const uint32_t *cvd_solution_merges(const cvd_solution *solution);

/**
 * The number of pairs in cvd_solution_splits; 0 without an earlier run, or if `solution` is NULL.
 */
CVD_API size_t cvd_solution_split_count(const cvd_solution *solution);

/**
 * As cvd_solution_merges, for splits. In each pair, the first is an earlier cluster whose vertices are now in
 * several clusters, and the second is one of those present clusters.
 */
CVD_API
const uint32_t *cvd_solution_splits(const cvd_solution *solution);

/* =================================================================================================
 * 9. Inside a host solver: solving again, mixing solutions, cutting planes, and LPs
 * ============================================================================================== */

/**
 * Solves one graph after another, and reuses what still holds. One thread at a time may use it.
 */
typedef struct cvd_solver cvd_solver;

/**
 * Makes a solver that remembers nothing yet.
 *
 * The caller owns `*out` and frees it with cvd_solver_free.
 * Errors: NULL_POINTER, OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_solver_new(cvd_solver **out);

/**
 * Frees a solver. Its solutions stay valid. NULL is fine. Never fails.
 */
CVD_API void cvd_solver_free(cvd_solver *solver);

/**
 * Solves as cvd_solve does, with the same promises, and remembers the work for later solves. Pass the same
 * graph after edits, or any other graph: the solver finds out what changed. It keeps no pointer to the graph
 * or the options.
 *
 * The caller owns `*out` and frees it with cvd_solution_free.
 * Errors: those of cvd_solve. The solver stays usable.
 */
CVD_API
cvd_status cvd_solver_solve(cvd_solver *solver,
                            const cvd_graph *graph,
                            const cvd_options *options,
                            cvd_solution **out);

/**
 * Caps what the solver holds between two solves; the default is 512 MiB. What does not fit is
 * forgotten, now and later. Answers stay valid, but take longer, and earlier bounds may be lost.
 * 0 forgets everything.
 *
 * Errors: NULL_POINTER.
 */
CVD_API cvd_status cvd_solver_set_memory_limit(cvd_solver *solver, size_t bytes);

/**
 * About how many bytes the solver holds; 0 if `solver` is NULL.
 */
CVD_API size_t cvd_solver_memory_used(const cvd_solver *solver);

/**
 * Finds how two solutions can be mixed. The vertices that only one solution deletes fall into islands.
 * Each island can follow either solution, whatever the others do, and the result is again a solution.
 *
 * `first` and `second` list deleted vertices, as for cvd_check. `labels` has room for a number for each
 * vertex of the graph: its island, from 1 to `*island_count`, or 0 if the two solutions agree on the vertex.
 *
 * No array is kept.
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_ARGUMENT (not a solution), TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_find_islands(const cvd_graph *graph,
                            const uint32_t *first,
                            size_t first_count,
                            const uint32_t *second,
                            size_t second_count,
                            uint32_t *labels,
                            uint32_t *island_count);

/**
 * Rows of the form: the sum of coefficient * x(vertex) is at least a bound, where x is 1 for a deleted
 * vertex. They never change, and do not depend on the graph.
 */
typedef struct cvd_cuts cvd_cuts;

/**
 * CVD_CUT_ values, joined with `|`.
 */
typedef uint32_t cvd_cut_families;

/**
 * Induced paths on three vertices. The search is exact: if it finishes and finds none, none is violated.
 */
#define CVD_CUT_PATH 1

/**
 * A vertex with independent neighbours.
 */
#define CVD_CUT_STAR 2

/**
 * A vertex with a hole (an induced cycle of four or more) among its neighbours.
 */
#define CVD_CUT_WHEEL 4

/**
 * The inequalities that the 2-approximation builds.
 */
#define CVD_CUT_LOCAL 8

/**
 * Small subgraphs that are solved exactly.
 */
#define CVD_CUT_SUBGRAPH 16

/**
 * Subgraphs of up to 64 vertices that are solved exactly. By far the slowest; it pays on dense graphs.
 */
#define CVD_CUT_REGION 32

/**
 * Finds distinct inequalities of these `families` that `point` violates by more than `tolerance`, the
 * most violated first. `point` has `count` values, one for each vertex: how much of it is deleted.
 * The rows hold for every solution, whatever the costs.
 *
 * The array is not kept. The caller owns `*out` and frees it with cvd_cuts_free.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (a wrong count, a value well outside 0 to 1, an unknown
 * family, a negative tolerance), TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_separate(const cvd_graph *graph,
                        const double *point,
                        size_t count,
                        cvd_cut_families families,
                        double tolerance,
                        cvd_cuts **out);

/**
 * As cvd_separate, but keeps only the `max_cuts` most violated rows; SIZE_MAX means all. Of `options`, which
 * may be NULL, it heeds the time limit, the seed and the canceller. Stopping early is no error, and gives the
 * rows found so far. An empty result proves that no path is violated only if `families` has CVD_CUT_PATH,
 * `max_cuts` is not 0, and cvd_cuts_stop_reason is CVD_STOP_FINISHED.
 *
 * The array is not kept. The caller owns `*out` and frees it with cvd_cuts_free.
 * Errors: those of cvd_separate.
 */
CVD_API
cvd_status cvd_separate_with(const cvd_graph *graph,
                             const double *point,
                             size_t count,
                             cvd_cut_families families,
                             double tolerance,
                             size_t max_cuts,
                             const cvd_options *options,
                             cvd_cuts **out);

/**
 * Frees cuts, with the arrays they lent. NULL is fine. Never fails.
 */
CVD_API void cvd_cuts_free(cvd_cuts *cuts);

/**
 * The number of rows; 0 if `cuts` is NULL.
 */
CVD_API size_t cvd_cuts_count(const cvd_cuts *cuts);

/**
 * One more offset than there are rows: row i has the entries from starts[i] up to starts[i + 1].
 * NULL if `cuts` is NULL.
 *
 * The cuts own the array.
 */
CVD_API const size_t *cvd_cuts_starts(const cvd_cuts *cuts);

/**
 * The vertex of each entry, ascending within a row; NULL if `cuts` is NULL.
 *
 * The cuts own the array.
 */
CVD_API const uint32_t *cvd_cuts_vertices(const cvd_cuts *cuts);

/**
 * The coefficient of each entry, a positive whole number; NULL if `cuts` is NULL.
 *
 * The cuts own the array.
 */
CVD_API const double *cvd_cuts_coefficients(const cvd_cuts *cuts);

/**
 * The bound of each row, a positive whole number; NULL if `cuts` is NULL.
 *
 * The cuts own the array.
 */
CVD_API const double *cvd_cuts_bounds(const cvd_cuts *cuts);

/**
 * The family of each row, one CVD_CUT_ value; NULL if `cuts` is NULL.
 *
 * The cuts own the array.
 */
CVD_API const cvd_cut_families *cvd_cuts_families(const cvd_cuts *cuts);

/**
 * CVD_STOP_FINISHED if every search came to its end, even if rows were then dropped. Otherwise
 * CVD_STOP_TIME_LIMIT or CVD_STOP_CANCELLED; 0 if `cuts` is NULL.
 */
CVD_API cvd_stop_reason cvd_cuts_stop_reason(const cvd_cuts *cuts);

/**
 * What cvd_relax found. It never changes, and does not depend on the graph.
 */
typedef struct cvd_relaxation cvd_relaxation;

/**
 * Solves the P3 relaxation after `rounds` rounds of Sherali-Adams. Of `options`, which may be NULL,
 * it heeds the time limit, the work limit and the canceller; the bound is valid however it stops.
 * A cancellation waits for the LP solver's iteration, which can take seconds.
 *
 * The caller owns `*out` and frees it with cvd_relaxation_free.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (fixed vertices), TOO_LARGE (over 12000 variables in one
 * component), OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_relax(const cvd_graph *graph,
                     uint32_t rounds,
                     const cvd_options *options,
                     cvd_relaxation **out);

/**
 * Frees a relaxation, with the arrays and strings it lent. NULL is fine. Never fails.
 */
CVD_API void cvd_relaxation_free(cvd_relaxation *relaxation);

/**
 * A lower bound on the relaxation's value. It is within a relative 1e-6 of that value if the stop reason is
 * CVD_STOP_FINISHED. NaN if `relaxation` is NULL.
 */
CVD_API
double cvd_relaxation_lower_bound(const cvd_relaxation *relaxation);

/**
 * The lower bound as a fraction in lowest terms; NULL if memory runs out, or if `relaxation` is NULL.
 *
 * The relaxation owns the string.
 */
CVD_API
const char *cvd_relaxation_lower_bound_exact(const cvd_relaxation *relaxation);

/**
 * The number of vertices the graph had; 0 if `relaxation` is NULL.
 */
CVD_API size_t cvd_relaxation_point_size(const cvd_relaxation *relaxation);

/**
 * How much of each vertex the fractional solution deletes; NULL if `relaxation` is NULL.
 *
 * The relaxation owns the array.
 */
CVD_API const double *cvd_relaxation_point(const cvd_relaxation *relaxation);

/**
 * CVD_STOP_FINISHED, CVD_STOP_IMPRECISE, or the limit that ended cvd_relax; 0 if `relaxation` is NULL.
 */
CVD_API
cvd_stop_reason cvd_relaxation_stop_reason(const cvd_relaxation *relaxation);

/**
 * Writes the integer programme as an LP file, whole or not at all, with a star cut at each vertex if
 * `with_stars`. Variable x1 is 1 if vertex 0 is deleted, and so on. Costs are written as the nearest
 * doubles: ask cvd_lp_costs_fit whether solvers can be trusted with them.
 *
 * The path is not kept.
 * Errors: NULL_POINTER, IO, TOO_LARGE (over 100 million rows, or a cost that no double holds), OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_write_lp(const cvd_graph *graph,
                        const char *path,
                        bool with_stars);

/**
 * Stores in `*out` whether LP solvers can be trusted with the costs in the file: whether each cost is 0, or
 * from 1e-4 to below 1e15. The costs are those that cvd_write_lp writes, or if `scaled`, those that
 * cvd_write_lp_scaled writes.
 *
 * Errors: NULL_POINTER, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_lp_costs_fit(const cvd_graph *graph,
                            bool scaled,
                            bool *out);

/**
 * As cvd_write_lp, but multiplies the costs by 10 to the power `*out_exponent`, which is chosen to
 * suit LP solvers, and is 0 if the costs suit already. The optimal sets stay the same.
 *
 * The path is not kept.
 * Errors: NULL_POINTER, IO, TOO_LARGE (over 100 million rows, or a cost that no double holds), OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_write_lp_scaled(const cvd_graph *graph,
                               const char *path,
                               bool with_stars,
                               int32_t *out_exponent);

/* =================================================================================================
 * 10. Checks and proofs: check your own solution, write a proof of the bound, and verify one
 * ============================================================================================== */

/**
 * What cvd_check found. It never changes, and does not depend on the graph.
 */
typedef struct cvd_verdict cvd_verdict;

/**
 * Checks whether deleting the `count` vertices in `deleted` leaves disjoint cliques. They may come
 * in any order, and a repeated id counts once. A set that is no solution is not an error: the
 * verdict says so.
 *
 * The array is not kept. The caller owns `*out` and frees it with cvd_verdict_free.
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, TOO_LARGE, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_check(const cvd_graph *graph,
                     const uint32_t *deleted,
                     size_t count,
                     cvd_verdict **out);

/**
 * Frees a verdict, with the arrays and strings it lent. NULL is fine. Never fails.
 */
CVD_API void cvd_verdict_free(cvd_verdict *verdict);

/**
 * Whether the set is a solution; false if `verdict` is NULL.
 */
CVD_API bool cvd_verdict_is_valid(const cvd_verdict *verdict);

/**
 * Whether the set is a solution that needs every one of its vertices; false if `verdict` is NULL.
 */
CVD_API bool cvd_verdict_is_minimal(const cvd_verdict *verdict);

/**
 * Three surviving vertices that form an induced path: an end, the middle, the other end. NULL if
 * the set is a solution or `verdict` is NULL.
 *
 * The verdict owns the array.
 */
CVD_API const uint32_t *cvd_verdict_path(const cvd_verdict *verdict);

/**
 * Points to one vertex that the solution does not need. NULL if the set is minimal, if it is no
 * solution, or if `verdict` is NULL.
 *
 * The verdict owns the value.
 */
CVD_API const uint32_t *cvd_verdict_restorable(const cvd_verdict *verdict);

/**
 * The double nearest to the set's cost; NaN if it is no solution or `verdict` is NULL.
 */
CVD_API double cvd_verdict_cost(const cvd_verdict *verdict);

/**
 * The set's exact cost, such as "7" or "22/3"; NULL if it is no solution, if memory runs out, or if
 * `verdict` is NULL.
 *
 * The verdict owns the string.
 */
CVD_API const char *cvd_verdict_cost_exact(const cvd_verdict *verdict);

/**
 * Makes each solve also prove its bound, for cvd_verify. The solution then has the bound that is proved, which
 * under a short limit may be less than half of the cost. cvd_solve refuses a proof in CVD_MODE_APPROX and
 * CVD_MODE_LP, with ties, and with two limits. A cvd_solver reuses nothing in a solve with a proof. The
 * default is false.
 *
 * Errors: NULL_POINTER.
 */
CVD_API
cvd_status cvd_options_set_proof(cvd_options *options,
                                 bool proof);

/**
 * As cvd_options_set_proof, but by steps that VeriPB can follow too: see cvd_solution_write_veripb. The bound
 * may be weaker.
 *
 * Errors: NULL_POINTER.
 */
CVD_API
cvd_status cvd_options_set_veripb(cvd_options *options,
                                  bool veripb);

/**
 * The text of the proof; NULL if the solve was not asked for one, if memory runs out, or if `solution` is NULL.
 *
 * The solution owns the string.
 */
CVD_API
const char *cvd_solution_proof(const cvd_solution *solution);

/**
 * Whether the bound might have been better, but for a limit on the size of its proof; false if there is no
 * proof or `solution` is NULL.
 */
CVD_API
bool cvd_solution_proof_is_weakened(const cvd_solution *solution);

/**
 * Writes the text of the proof to a file, whole or not at all.
 *
 * The path is not kept.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (the solve was not asked for a proof), IO, OUT_OF_MEMORY.
 */
CVD_API cvd_status cvd_solution_write_proof(const cvd_solution *solution, const char *path);

/**
 * Writes PREFIX.opb and PREFIX.pbp, with which VeriPB 3 checks the bound. `graph` must be as it was in the
 * solve. Variable x1 is 1 if vertex 0 is deleted, and costs are multiplied by the least number that makes them
 * all whole.
 *
 * The prefix is not kept.
 * Errors: NULL_POINTER, INVALID_ARGUMENT (no cvd_options_set_veripb, or another graph), IO, OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_solution_write_veripb(const cvd_solution *solution,
                                     const cvd_graph *graph,
                                     const char *prefix);

/**
 * What cvd_verify found. It never changes, and does not depend on the graph or the proof.
 */
typedef struct cvd_verification cvd_verification;

/**
 * Checks the `size` bytes of a proof, gzipped or not, against a graph and its costs, in exact arithmetic. A proof that is false,
 * cut short or for another problem is not an error: the verification says so.
 *
 * `options` may be NULL. Of them it heeds the fixed vertices, which must be those of the solve, the canceller,
 * and the work limit. Without a work limit, the check gives up after about a minute of work, or more for
 * a large graph or proof.
 *
 * The text is not kept. The caller owns `*out` and frees it with cvd_verification_free.
 * Errors: NULL_POINTER, VERTEX_OUT_OF_RANGE, INVALID_ARGUMENT (two limits), TOO_LARGE (a limit on work or
 * memory, or a cancellation), OUT_OF_MEMORY.
 */
CVD_API
cvd_status cvd_verify(const cvd_graph *graph,
                      const char *proof,
                      size_t size,
                      const cvd_options *options,
                      cvd_verification **out);

/**
 * As cvd_verify, for a proof in a file.
 *
 * The path is not kept. Errors: those of cvd_verify, and IO.
 */
CVD_API
cvd_status cvd_verify_file(const cvd_graph *graph,
                           const char *path,
                           const cvd_options *options,
                           cvd_verification **out);

/**
 * Frees a verification, with the arrays and strings it lent. NULL is fine. Never fails.
 */
CVD_API void cvd_verification_free(cvd_verification *verification);

/**
 * Whether the proof's solution is valid, and its bound holds; false if `verification` is NULL.
 */
CVD_API bool cvd_verification_is_valid(const cvd_verification *verification);

/**
 * Whether the proof is valid, and its bound equals its cost; false if `verification` is NULL.
 */
CVD_API bool cvd_verification_is_optimal(const cvd_verification *verification);

/**
 * The line at fault, from 1; 0 if the proof is valid or `verification` is NULL.
 */
CVD_API uint64_t cvd_verification_line(const cvd_verification *verification);

/**
 * What is wrong on the line of cvd_verification_line; NULL if the proof is valid, if memory runs out, or if
 * `verification` is NULL.
 *
 * The verification owns the string.
 */
CVD_API
const char *cvd_verification_cause(const cvd_verification *verification);

/**
 * The number of vertices that the solution deletes; 0 if the proof is invalid or `verification` is NULL.
 */
CVD_API
size_t cvd_verification_size(const cvd_verification *verification);

/**
 * The deleted vertices, ascending; NULL if the proof is invalid or `verification` is NULL.
 *
 * The verification owns the array.
 */
CVD_API const uint32_t *cvd_verification_vertices(const cvd_verification *verification);

/**
 * The double nearest to the solution's cost; NaN if the proof is invalid or `verification` is NULL.
 */
CVD_API double cvd_verification_cost(const cvd_verification *verification);

/**
 * The certified bound, rounded down to a double; NaN if the proof is invalid or `verification` is NULL.
 */
CVD_API
double cvd_verification_lower_bound(const cvd_verification *verification);

/**
 * The exact cost, such as "7" or "22/3"; NULL if the proof is invalid, if memory runs out, or if
 * `verification` is NULL.
 *
 * The verification owns the string.
 */
CVD_API const char *cvd_verification_cost_exact(const cvd_verification *verification);

/**
 * As cvd_verification_cost_exact, for the bound.
 */
CVD_API const char *cvd_verification_lower_bound_exact(const cvd_verification *verification);

/**
 * The work that the check took; 0 if the proof is invalid or `verification` is NULL. Another check of this proof
 * finishes under a work limit of that much.
 */
CVD_API
uint64_t cvd_verification_work(const cvd_verification *verification);

/* =================================================================================================
 * 11. This library
 * ============================================================================================== */

/**
 * The version of the library that is running, as "MAJOR.MINOR.PATCH".
 *
 * The string is static. Never fails.
 */
CVD_API const char *cvd_version(void);

/**
 * The most vertices a graph can have in this version. Never fails.
 */
CVD_API uint32_t cvd_max_vertices(void);

#ifdef __cplusplus
} /* extern "C" */
#endif

#endif /* CVD_H */
