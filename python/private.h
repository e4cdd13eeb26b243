/*
 * What only the Python package calls. This file is not installed, and any release may change it.
 * A list of names is `size` bytes of UTF-8, with a NUL after each name.
 *
 * Generated from src/ffi. To refresh: CVD_UPDATE_HEADER=1 cargo test --test interfaces
 */

#include "cvd.h"

/**
 * Whether the pairs have values that no limit looked at, and that was not accepted.
 */
CVD_API bool cvd_py_file_has_ignored_values(const cvd_file *file);

/**
 * The vertices in the order of the file's items, or NULL if it was read without any.
 */
CVD_API const uint32_t *cvd_py_file_items(const cvd_file *file);

/**
 * A deleted vertex of the last file that today's graph lacks, or NULL.
 */
CVD_API const char *cvd_py_previous_vanished_deletion(const cvd_previous *previous);

/**
 * Fills in a table for a solution that Python holds, and that may have been pickled. `labels` and `group_labels` have `count`
 * labels each, of which the second may be NULL. `out` has room for three columns of that length: the size, the representative
 * and, with groups, the role.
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
 * Fails with the doubts that the reader of a table has on these names.
 */
CVD_API
cvd_status cvd_py_check_names(const char *names,
                              size_t size,
                              const cvd_read_options *options);

/**
 * As cvd_options_set_attach_order, with the order that a file of these names has.
 */
CVD_API cvd_status cvd_py_attach_by_names(cvd_options *options, const char *names, size_t size);

/**
 * As cvd_read_previous, from `row_count` rows of three numbers: today's vertex or CVD_DELETED, a cluster and a group.
 * `names` are those of today's vertices, and `vanished` those of the rows without a vertex.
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
 * The text of the plot of cvd_sweep_write_plot. The sweep owns the string.
 */
CVD_API const char *cvd_py_sweep_plot(const cvd_sweep *sweep);

/**
 * Fails if the file could not be written. It changes nothing.
 */
CVD_API cvd_status cvd_py_check_output(const char *path);

/**
 * Writes `size` bytes to a file, whole or not at all.
 */
CVD_API cvd_status cvd_py_write_file(const char *path, const char *bytes, size_t size);

/**
 * As cvd_solution_write_proof and cvd_solution_write_veripb, of which either name may be NULL. No file is replaced
 * until all are written.
 */
CVD_API
cvd_status cvd_py_write_proofs(const cvd_solution *solution,
                               const cvd_graph *graph,
                               const char *path,
                               const char *prefix);
