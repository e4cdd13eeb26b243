/* Every declaration of every release. Lines are only ever added. */
#define CVD_ARRANGEMENT_MATRIX 2
#define CVD_ARRANGEMENT_NETWORK 1
#define CVD_ARRANGEMENT_PAIRS 3
#define CVD_CUT_LOCAL 8
#define CVD_CUT_PATH 1
#define CVD_CUT_REGION 32
#define CVD_CUT_STAR 2
#define CVD_CUT_SUBGRAPH 16
#define CVD_CUT_WHEEL 4
#define CVD_DELETED UINT32_MAX
#define CVD_ERROR_FORMAT 11
#define CVD_ERROR_INFEASIBLE 8
#define CVD_ERROR_INTERNAL 7
#define CVD_ERROR_INVALID_ARGUMENT 4
#define CVD_ERROR_INVALID_COST 3
#define CVD_ERROR_INVALID_START 9
#define CVD_ERROR_IO 10
#define CVD_ERROR_NULL_POINTER 1
#define CVD_ERROR_OUT_OF_MEMORY 6
#define CVD_ERROR_TOO_LARGE 5
#define CVD_ERROR_VERTEX_OUT_OF_RANGE 2
#define CVD_MEASURE_DISTANCE 1
#define CVD_MEASURE_SCORE 2
#define CVD_MODE_APPROX 1
#define CVD_MODE_EXACT 3
#define CVD_MODE_IMPROVE 2
#define CVD_MODE_LP 4
#define CVD_NEW 0
#define CVD_OK 0
#define CVD_STOP_CALLBACK 7
#define CVD_STOP_CANCELLED 6
#define CVD_STOP_CUTOFF 9
#define CVD_STOP_FINISHED 2
#define CVD_STOP_GAP 5
#define CVD_STOP_IMPRECISE 8
#define CVD_STOP_OPTIMAL 1
#define CVD_STOP_TARGET 10
#define CVD_STOP_TIME_LIMIT 3
#define CVD_STOP_WORK_LIMIT 4
#define CVD_TIE_EITHER 3
#define CVD_TIE_FORCED 2
#define CVD_TIE_KEPT 1
#define CVD_TIE_UNKNOWN 4
bool cvd_solution_is_optimal(const cvd_solution *solution);
bool cvd_solution_proof_is_weakened(const cvd_solution *solution);
bool cvd_solution_used_fallback(const cvd_solution *solution);
bool cvd_verdict_is_minimal(const cvd_verdict *verdict);
bool cvd_verdict_is_valid(const cvd_verdict *verdict);
bool cvd_verification_is_optimal(const cvd_verification *verification);
bool cvd_verification_is_valid(const cvd_verification *verification);
const char *cvd_file_description(const cvd_file *file);
const char *cvd_file_note(const cvd_file *file, size_t index);
const char *cvd_file_vertex_name(const cvd_file *file, uint32_t v);
const char *cvd_last_error(void);
const char *cvd_relaxation_lower_bound_exact(const cvd_relaxation *relaxation);
const char *cvd_solution_cost_exact(const cvd_solution *solution);
const char *cvd_solution_lower_bound_exact(const cvd_solution *solution);
const char *cvd_solution_proof(const cvd_solution *solution);
const char *cvd_solution_stop_reason_name(const cvd_solution *solution);
const char *cvd_solution_technique_name(const cvd_solution *solution, size_t index);
const char *cvd_status_name(cvd_status status);
const char *cvd_survey_warning(const cvd_survey *survey, size_t index);
const char *cvd_verdict_cost_exact(const cvd_verdict *verdict);
const char *cvd_verification_cause(const cvd_verification *verification);
const char *cvd_verification_cost_exact(const cvd_verification *verification);
const char *cvd_verification_lower_bound_exact(const cvd_verification *verification);
const char *cvd_version(void);
const cvd_cut_families *cvd_cuts_families(const cvd_cuts *cuts);
const cvd_tie *cvd_solution_ties(const cvd_solution *solution);
const double *cvd_cuts_bounds(const cvd_cuts *cuts);
const double *cvd_cuts_coefficients(const cvd_cuts *cuts);
const double *cvd_relaxation_point(const cvd_relaxation *relaxation);
const size_t *cvd_cuts_starts(const cvd_cuts *cuts);
const uint32_t *cvd_cuts_vertices(const cvd_cuts *cuts);
const uint32_t *cvd_last_error_path(void);
const uint32_t *cvd_solution_cluster_labels(const cvd_solution *solution);
const uint32_t *cvd_solution_cluster_numbers(const cvd_solution *solution);
const uint32_t *cvd_solution_group_labels(const cvd_solution *solution);
const uint32_t *cvd_solution_group_numbers(const cvd_solution *solution);
const uint32_t *cvd_solution_reasons(const cvd_solution *solution);
const uint32_t *cvd_solution_vertices(const cvd_solution *solution);
const uint32_t *cvd_survey_warning_pair(const cvd_survey *survey, size_t index);
const uint32_t *cvd_verdict_path(const cvd_verdict *verdict);
const uint32_t *cvd_verdict_restorable(const cvd_verdict *verdict);
const uint32_t *cvd_verification_vertices(const cvd_verification *verification);
cvd_measure cvd_graph_measure(const cvd_graph *graph);
cvd_status cvd_add_edge(cvd_graph *graph, uint32_t u, uint32_t v);
cvd_status cvd_add_edges(cvd_graph *graph, const uint32_t *pairs, size_t edge_count);
cvd_status cvd_add_vertices(cvd_graph *graph, uint32_t count, uint32_t *first);
cvd_status cvd_canceller_new(cvd_canceller **out);
cvd_status cvd_canceller_reset(const cvd_canceller *canceller);
cvd_status cvd_check(const cvd_graph *graph, const uint32_t *deleted, size_t count, cvd_verdict **out);
cvd_status cvd_file_find_vertex(const cvd_file *file, const char *name, uint32_t *out);
cvd_status cvd_graph_clone(const cvd_graph *graph, cvd_graph **out);
cvd_status cvd_graph_cost(const cvd_graph *graph, uint32_t v, double *out);
cvd_status cvd_graph_edge_count(const cvd_graph *graph, size_t *out);
cvd_status cvd_graph_from_csr(uint32_t vertex_count, const size_t *offsets, const uint32_t *targets, size_t target_count, cvd_graph **out);
cvd_status cvd_graph_neighbours(const cvd_graph *graph, uint32_t v, const uint32_t **neighbours, size_t *count);
cvd_status cvd_graph_new(uint32_t vertex_count, cvd_graph **out);
cvd_status cvd_lp_costs_fit(const cvd_graph *graph, bool scaled, bool *out);
cvd_status cvd_options_clear_previous(cvd_options *options);
cvd_status cvd_options_clear_start(cvd_options *options);
cvd_status cvd_options_fix_deleted(cvd_options *options, const uint32_t *vertices, size_t count);
cvd_status cvd_options_fix_kept(cvd_options *options, const uint32_t *vertices, size_t count);
cvd_status cvd_options_new(cvd_options **out);
cvd_status cvd_options_read_previous(cvd_options *options, const char *path, const char *const *names, size_t count);
cvd_status cvd_options_set_absolute_gap(cvd_options *options, double gap);
cvd_status cvd_options_set_attach(cvd_options *options, bool attach);
cvd_status cvd_options_set_canceller(cvd_options *options, const cvd_canceller *canceller);
cvd_status cvd_options_set_cutoff(cvd_options *options, double cutoff);
cvd_status cvd_options_set_explain(cvd_options *options, bool explain);
cvd_status cvd_options_set_gap(cvd_options *options, double gap);
cvd_status cvd_options_set_mode(cvd_options *options, cvd_mode mode);
cvd_status cvd_options_set_previous(cvd_options *options, const uint32_t *clusters, const uint32_t *groups, size_t count, uint32_t greatest_cluster, uint32_t greatest_group);
cvd_status cvd_options_set_progress_callback(cvd_options *options, cvd_progress_callback callback, void *context);
cvd_status cvd_options_set_proof(cvd_options *options, bool proof);
cvd_status cvd_options_set_seed(cvd_options *options, uint64_t seed);
cvd_status cvd_options_set_solution_callback(cvd_options *options, cvd_solution_callback callback, void *context);
cvd_status cvd_options_set_start(cvd_options *options, const uint32_t *deleted, size_t count);
cvd_status cvd_options_set_target(cvd_options *options, double target);
cvd_status cvd_options_set_threads(cvd_options *options, uint32_t threads);
cvd_status cvd_options_set_ties(cvd_options *options, bool ties);
cvd_status cvd_options_set_time_limit(cvd_options *options, double seconds);
cvd_status cvd_options_set_veripb(cvd_options *options, bool veripb);
cvd_status cvd_options_set_without(cvd_options *options, const char *names);
cvd_status cvd_options_set_work_limit(cvd_options *options, uint64_t work);
cvd_status cvd_read_graph(const char *path, const char *costs_path, const cvd_read_options *options, cvd_graph **out_graph, cvd_file **out_file);
cvd_status cvd_read_options_new(cvd_read_options **out);
cvd_status cvd_read_options_set(cvd_read_options *options, const char *name, const char *value);
cvd_status cvd_relax(const cvd_graph *graph, uint32_t rounds, const cvd_options *options, cvd_relaxation **out);
cvd_status cvd_remove_edges(cvd_graph *graph, const uint32_t *pairs, size_t edge_count);
cvd_status cvd_separate(const cvd_graph *graph, const double *point, size_t count, cvd_cut_families families, double tolerance, cvd_cuts **out);
cvd_status cvd_separate_with(const cvd_graph *graph, const double *point, size_t count, cvd_cut_families families, double tolerance, size_t max_cuts, const cvd_options *options, cvd_cuts **out);
cvd_status cvd_set_cost(cvd_graph *graph, uint32_t v, uint64_t numerator, uint64_t denominator);
cvd_status cvd_set_cost_double(cvd_graph *graph, uint32_t v, double cost);
cvd_status cvd_set_cost_string(cvd_graph *graph, uint32_t v, const char *cost);
cvd_status cvd_set_costs(cvd_graph *graph, const uint64_t *costs, size_t count);
cvd_status cvd_set_costs_double(cvd_graph *graph, const double *costs, size_t count);
cvd_status cvd_set_limit(cvd_graph *graph, double limit);
cvd_status cvd_set_limit_within(cvd_graph *graph, double limit, double within);
cvd_status cvd_set_values(cvd_graph *graph, cvd_measure measure, const uint32_t *pairs, const double *values, size_t count, bool mutual);
cvd_status cvd_solution_write_proof(const cvd_solution *solution, const char *path);
cvd_status cvd_solution_write_veripb(const cvd_solution *solution, const cvd_graph *graph, const char *prefix);
cvd_status cvd_solve(const cvd_graph *graph, const cvd_options *options, cvd_solution **out);
cvd_status cvd_solver_new(cvd_solver **out);
cvd_status cvd_solver_set_memory_limit(cvd_solver *solver, size_t bytes);
cvd_status cvd_solver_solve(cvd_solver *solver, const cvd_graph *graph, const cvd_options *options, cvd_solution **out);
cvd_status cvd_survey_add_pairs(cvd_survey *survey, const uint32_t *pairs, const double *values, size_t count);
cvd_status cvd_survey_add_row(cvd_survey *survey, uint32_t row, uint32_t first_column, const double *values, size_t count);
cvd_status cvd_survey_finish(cvd_survey *survey, const char *heading);
cvd_status cvd_survey_new(cvd_arrangement arrangement, cvd_measure measure, double limit, bool mutual, cvd_survey **out);
cvd_status cvd_sweep_limits(const cvd_graph *graph, const double *limits, size_t count, const cvd_options *options, cvd_sweep **out);
cvd_status cvd_sweep_write_plot(const cvd_sweep *sweep, const char *path);
cvd_status cvd_verify(const cvd_graph *graph, const char *proof, size_t size, const cvd_options *options, cvd_verification **out);
cvd_status cvd_verify_file(const cvd_graph *graph, const char *path, const cvd_options *options, cvd_verification **out);
cvd_status cvd_write_lp(const cvd_graph *graph, const char *path, bool with_stars);
cvd_status cvd_write_lp_scaled(const cvd_graph *graph, const char *path, bool with_stars, int32_t *out_exponent);
cvd_stop_reason cvd_cuts_stop_reason(const cvd_cuts *cuts);
cvd_stop_reason cvd_relaxation_stop_reason(const cvd_relaxation *relaxation);
cvd_stop_reason cvd_solution_stop_reason(const cvd_solution *solution);
cvd_stop_reason cvd_sweep_stop_reason(const cvd_sweep *sweep, size_t row);
double cvd_graph_value(const cvd_graph *graph, uint32_t u, uint32_t v);
double cvd_graph_within(const cvd_graph *graph);
double cvd_relaxation_lower_bound(const cvd_relaxation *relaxation);
double cvd_solution_cost(const cvd_solution *solution);
double cvd_solution_lower_bound(const cvd_solution *solution);
double cvd_solution_technique_bound_gain(const cvd_solution *solution, size_t index);
double cvd_solution_technique_cost_gain(const cvd_solution *solution, size_t index);
double cvd_solution_technique_seconds(const cvd_solution *solution, size_t index);
double cvd_sweep_cost(const cvd_sweep *sweep, size_t row);
double cvd_sweep_limit(const cvd_sweep *sweep, size_t row);
double cvd_sweep_lower_bound(const cvd_sweep *sweep, size_t row);
double cvd_verdict_cost(const cvd_verdict *verdict);
double cvd_verification_cost(const cvd_verification *verification);
double cvd_verification_lower_bound(const cvd_verification *verification);
size_t cvd_cuts_count(const cvd_cuts *cuts);
size_t cvd_relaxation_point_size(const cvd_relaxation *relaxation);
size_t cvd_solution_label_count(const cvd_solution *solution);
size_t cvd_solution_size(const cvd_solution *solution);
size_t cvd_solution_technique_count(const cvd_solution *solution);
size_t cvd_solver_memory_used(const cvd_solver *solver);
size_t cvd_sweep_count(const cvd_sweep *sweep);
size_t cvd_sweep_deleted(const cvd_sweep *sweep, size_t row);
size_t cvd_sweep_edges(const cvd_sweep *sweep, size_t row);
size_t cvd_verification_size(const cvd_verification *verification);
typedef int (*cvd_progress_callback)(double cost, double lower_bound, double seconds, void *context);
typedef int (*cvd_solution_callback)(const uint32_t *deleted, size_t count, double cost, void *context);
typedef int32_t cvd_arrangement;
typedef int32_t cvd_measure;
typedef int32_t cvd_mode;
typedef int32_t cvd_status;
typedef int32_t cvd_stop_reason;
typedef int32_t cvd_tie;
typedef struct cvd_canceller cvd_canceller;
typedef struct cvd_cuts cvd_cuts;
typedef struct cvd_file cvd_file;
typedef struct cvd_graph cvd_graph;
typedef struct cvd_options cvd_options;
typedef struct cvd_read_options cvd_read_options;
typedef struct cvd_relaxation cvd_relaxation;
typedef struct cvd_solution cvd_solution;
typedef struct cvd_solver cvd_solver;
typedef struct cvd_survey cvd_survey;
typedef struct cvd_sweep cvd_sweep;
typedef struct cvd_verdict cvd_verdict;
typedef struct cvd_verification cvd_verification;
typedef uint32_t cvd_cut_families;
uint32_t cvd_graph_vertex_count(const cvd_graph *graph);
uint32_t cvd_max_vertices(void);
uint32_t cvd_solution_cluster_count(const cvd_solution *solution);
uint32_t cvd_solution_group_count(const cvd_solution *solution);
uint32_t cvd_sweep_clusters(const cvd_sweep *sweep, size_t row);
uint32_t cvd_sweep_largest(const cvd_sweep *sweep, size_t row);
uint64_t cvd_solution_technique_removed_edges(const cvd_solution *solution, size_t index);
uint64_t cvd_solution_technique_removed_vertices(const cvd_solution *solution, size_t index);
uint64_t cvd_verification_line(const cvd_verification *verification);
void cvd_cancel(const cvd_canceller *canceller);
void cvd_canceller_free(cvd_canceller *canceller);
void cvd_cuts_free(cvd_cuts *cuts);
void cvd_file_free(cvd_file *file);
void cvd_graph_free(cvd_graph *graph);
void cvd_options_free(cvd_options *options);
void cvd_read_options_free(cvd_read_options *options);
void cvd_relaxation_free(cvd_relaxation *relaxation);
void cvd_solution_free(cvd_solution *solution);
void cvd_solver_free(cvd_solver *solver);
void cvd_survey_free(cvd_survey *survey);
void cvd_sweep_free(cvd_sweep *sweep);
void cvd_verdict_free(cvd_verdict *verdict);
void cvd_verification_free(cvd_verification *verification);
