/*
 * What only the Python package calls. This file is not installed, and any release may change it.
 * A list of names is `size` bytes of UTF-8, with a NUL after each name.
 *
 * Generated from src/ffi. To refresh: CVD_UPDATE_HEADER=1 cargo test --test interfaces
 */

#include "cvd.h"

/**
 * Whether the file gives its pairs values that no limit looked at, unless the caller accepted that doubt.
 */
CVD_API
bool cvd_py_file_has_ignored_values(const cvd_file *file);

/**
 * The vertices in the order of the list that the read option "items" named; NULL if there was no such list.
 */
CVD_API
const uint32_t *cvd_py_file_items(const cvd_file *file);

/**
 * The first name that the last file has as deleted and that the present graph lacks; NULL if there is none.
 */
CVD_API
const char *cvd_py_previous_vanished_deletion(const cvd_previous *previous);

/**
 * Computes columns of the table from labels alone, since a Python solution may have been pickled and so has no
 * handle. `labels` and `group_labels` have `count` labels each, and `group_labels` may be NULL. `out` has room
 * for three columns of `count` cells, end to end: the size, the representative and, with groups, the role.
 */
CVD_API
cvd_status cvd_py_table(const uint32_t *labels,
                        const uint32_t *group_labels,
                        size_t count,
                        uint32_t *out);

/**
 * As cvd_py_file_has_ignored_values, for a survey that is finished.
 */
CVD_API bool cvd_py_survey_has_ignored_values(const cvd_survey *survey);

/**
 * Checks a list of names as the reader of a table would, and fails if the reader would have a doubt.
 */
CVD_API
cvd_status cvd_py_check_names(const char *names,
                              size_t size,
                              const cvd_read_options *options);

/**
 * As cvd_options_set_attach_order, with the vertices sorted by their `names` as the reader of a file sorts
 * them.
 */
CVD_API
cvd_status cvd_py_attach_by_names(cvd_options *options,
                                  const char *names,
                                  size_t size);

/**
 * As cvd_read_previous, for an earlier run that Python holds. Each of the `row_count` rows has three numbers:
 * a vertex of the present graph, its earlier cluster, and its earlier group. The vertex is CVD_DELETED if the
 * present graph lacks it. `names` lists the present vertices, and `vanished` the names of the rows without a
 * vertex.
 */
CVD_API
cvd_status cvd_py_previous_from_rows(const uint32_t *rows,
                                     size_t row_count,
                                     uint32_t vertex_count,
                                     bool has_groups,
                                     const char *names,
                                     size_t names_size,
                                     const char *vanished,
                                     size_t vanished_size,
                                     const cvd_read_options *options,
                                     cvd_previous **out);

/**
 * The SVG text that cvd_sweep_write_plot writes; NULL if memory runs out. The sweep owns the string.
 */
CVD_API
const char *cvd_py_sweep_plot(const cvd_sweep *sweep);

/**
 * Tests, before a long solve, whether a file can be written at `path`, and fails if not. It changes nothing.
 */
CVD_API
cvd_status cvd_py_check_output(const char *path);

/**
 * Writes `size` bytes to a file, whole or not at all.
 */
CVD_API cvd_status cvd_py_write_file(const char *path, const char *bytes, size_t size);

/**
 * Does both cvd_solution_write_proof and cvd_solution_write_veripb. A NULL `path` or `prefix` skips that call.
 * No file is replaced until all are written.
 */
CVD_API
cvd_status cvd_py_write_proofs(const cvd_solution *solution,
                               const cvd_graph *graph,
                               const char *path,
                               const char *prefix);
