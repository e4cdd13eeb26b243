/* Random sequences of calls against a model that tries every subset.
 *
 * Arguments, for a long run: the first seed, and the number of sequences. */
#include "support.h"

/* Costs are whole twelfths, so that the model can add them exactly. */
enum { MOST_VERTICES = 13, TWELFTHS = 12, CALLS = 60, SEQUENCES = 40 };

typedef uint32_t set;

typedef struct {
    uint32_t order;
    set rows[MOST_VERTICES]; /* closed neighbourhoods */
    uint64_t costs[MOST_VERTICES];
    cvd_graph *graph;

    cvd_mode mode;
    bool is_limited, has_start;
    set keep, delete, start;
    double cutoff, target, absolute_gap;
    cvd_options *options;
    cvd_solver *solver;
} model;

static bool has(set members, uint32_t v) { return members >> v & 1; }
static set everyone(const model *m) { return (1u << m->order) - 1; }

/* Now and then one past the last vertex. */
static uint32_t some_vertex(const model *m) { return below(30) == 0 ? m->order : below(m->order); }

static set sparse_set(const model *m) {
    return below(2) ? 0 : below(1u << m->order) & below(1u << m->order) & below(1u << m->order);
}

static size_t list(set members, uint32_t *out) {
    size_t count = 0;
    for (uint32_t v = 0; v < MOST_VERTICES; v++) {
        if (has(members, v)) out[count++] = v;
    }
    return count;
}

static bool is_solution(const model *m, set deleted) {
    for (uint32_t u = 0; u < m->order; u++) {
        for (uint32_t v = 0; v < u && !has(deleted, u); v++) {
            bool is_kept_edge = has(m->rows[u] & ~deleted, v);
            if (is_kept_edge && ((m->rows[u] ^ m->rows[v]) & ~deleted) != 0) return false;
        }
    }
    return true;
}

static bool is_minimal(const model *m, set deleted, set fixed) {
    for (uint32_t v = 0; v < m->order; v++) {
        if (has(deleted & ~fixed, v) && is_solution(m, deleted ^ 1u << v)) return false;
    }
    return true;
}

static uint64_t cost_of_set(const model *m, set members) {
    uint64_t total = 0;
    for (uint32_t v = 0; v < m->order; v++) total += has(members, v) ? m->costs[v] : 0;
    return total;
}

static uint64_t optimum(const model *m, set keep, set delete) {
    uint64_t least = UINT64_MAX;
    for (set deleted = 0; deleted <= everyone(m); deleted++) {
        if ((deleted & keep) == 0 && (deleted & delete) == delete && is_solution(m, deleted)) {
            uint64_t cost = cost_of_set(m, deleted);
            if (cost < least) least = cost;
        }
    }
    return least;
}

static uint64_t in_twelfths(const char *fraction) {
    char *rest = NULL;
    uint64_t numerator = strtoull(fraction, &rest, 10);
    uint64_t denominator = *rest == '/' ? strtoull(rest + 1, NULL, 10) : 1;
    EXPECT(TWELFTHS % denominator == 0);
    return numerator * (TWELFTHS / denominator);
}

static void expect_path_among(const model *m, const uint32_t *path, set allowed) {
    set members = 1u << path[0] | 1u << path[1] | 1u << path[2];
    EXPECT((members & ~allowed) == 0 && (m->rows[path[1]] & members) == members);
    EXPECT(!has(m->rows[path[0]], path[2]));
}

static void add_vertices(model *m) {
    uint32_t count = below(MOST_VERTICES - m->order + 1), first = 0;
    EXPECT_OK(cvd_add_vertices(m->graph, count, &first));
    EXPECT(first == m->order);
    for (; m->order < first + count; m->order++) {
        m->rows[m->order] = 1u << m->order;
        m->costs[m->order] = TWELFTHS;
    }
}

static void add_edges(model *m) {
    uint32_t pairs[2 * 6] = {0}, count = below(7);
    bool is_valid = true;
    for (uint32_t i = 0; i < 2 * count; i++) {
        pairs[i] = some_vertex(m);
        is_valid &= pairs[i] < m->order;
    }
    cvd_status status = count == 1 ? cvd_add_edge(m->graph, pairs[0], pairs[1])
                                   : cvd_add_edges(m->graph, pairs, count);
    EXPECT(status == (is_valid ? CVD_OK : CVD_ERROR_VERTEX_OUT_OF_RANGE));
    for (uint32_t i = 0; is_valid && i < 2 * count; i++) m->rows[pairs[i]] |= 1u << pairs[i ^ 1];
}

static void remove_edges(model *m) {
    uint32_t pairs[2 * 6] = {0}, count = below(7);
    bool is_valid = true;
    for (uint32_t i = 0; i < 2 * count; i++) {
        pairs[i] = some_vertex(m);
        is_valid &= pairs[i] < m->order;
    }
    EXPECT(cvd_remove_edges(m->graph, pairs, count) ==
           (is_valid ? CVD_OK : CVD_ERROR_VERTEX_OUT_OF_RANGE));
    for (uint32_t i = 0; is_valid && i < 2 * count; i++) {
        if (pairs[i] != pairs[i ^ 1]) m->rows[pairs[i]] &= ~(1u << pairs[i ^ 1]);
    }
}

static void set_cost(model *m) {
    uint32_t v = some_vertex(m), denominator = below(5);
    uint64_t numerator = (uint64_t)below(9) << (below(8) == 0 ? 52 : 0);
    cvd_status status = denominator == 4 ? cvd_set_cost_double(m->graph, v, (double)numerator / 4)
                                         : cvd_set_cost(m->graph, v, numerator, denominator);
    EXPECT((status == CVD_OK) == (v < m->order && denominator != 0));
    if (status == CVD_OK) m->costs[v] = numerator * (TWELFTHS / denominator);
}

static void replace_by_clone(model *m) {
    cvd_graph *clone = NULL;
    EXPECT_OK(cvd_graph_clone(m->graph, &clone));
    cvd_graph_free(m->graph);
    m->graph = clone;
}

static void set_options(model *m) {
    uint32_t ids[MOST_VERTICES];
    cvd_mode mode = (cvd_mode)below(5);
    EXPECT((cvd_options_set_mode(m->options, mode) == CVD_OK) == (mode != 0));
    if (mode != 0) m->mode = mode;
    m->is_limited = below(4) == 0;
    EXPECT_OK(cvd_options_set_work_limit(m->options, m->is_limited ? below(99999) : UINT64_MAX));
    EXPECT_OK(cvd_options_set_seed(m->options, below(1000)));
    EXPECT_OK(cvd_options_set_threads(m->options, below(4) == 0 ? 3 : 1));
    m->keep = sparse_set(m) | sparse_set(m);
    m->delete = sparse_set(m) & ~m->keep;
    m->start = everyone(m) & ~sparse_set(m) & ~sparse_set(m);
    m->has_start = below(4) == 0;
    EXPECT_OK(cvd_options_fix_kept(m->options, ids, list(m->keep, ids)));
    EXPECT_OK(cvd_options_fix_deleted(m->options, ids, list(m->delete, ids)));
    EXPECT_OK(m->has_start ? cvd_options_set_start(m->options, ids, list(m->start, ids))
                           : cvd_options_clear_start(m->options));
}

static void set_goals(model *m) {
    m->cutoff = below(3) == 0 ? below(24) / 4.0 : INFINITY;
    m->target = below(3) == 0 ? below(24) / 4.0 : -INFINITY;
    m->absolute_gap = below(3) == 0 ? below(8) / 4.0 : 0;
    EXPECT_OK(cvd_options_set_cutoff(m->options, m->cutoff));
    EXPECT_OK(cvd_options_set_target(m->options, m->target));
    EXPECT_OK(cvd_options_set_absolute_gap(m->options, m->absolute_gap));
    EXPECT_OK(cvd_solver_set_memory_limit(m->solver, below(4) == 0 ? below(2000) : SIZE_MAX));
}

/* Whether the solve stopped at a goal, which it must then have met. */
static bool meets_goal(const model *m, const cvd_solution *solution) {
    double cost = cvd_solution_cost(solution), bound = cvd_solution_lower_bound(solution);
    cvd_stop_reason reason = cvd_solution_stop_reason(solution);
    EXPECT(reason != CVD_STOP_CUTOFF || bound >= m->cutoff);
    EXPECT(reason != CVD_STOP_TARGET || cost <= m->target);
    EXPECT(reason != CVD_STOP_GAP || cost - bound <= m->absolute_gap + 1e-15 * cost);
    return reason == CVD_STOP_CUTOFF || reason == CVD_STOP_TARGET || reason == CVD_STOP_GAP;
}

static void expect_promises(const model *m, const cvd_solution *solution, uint64_t best) {
    set deleted = 0;
    for (size_t i = 0; i < cvd_solution_size(solution); i++) {
        deleted |= 1u << cvd_solution_vertices(solution)[i];
    }
    EXPECT((deleted & m->keep) == 0 && (deleted & m->delete) == m->delete);
    EXPECT(is_solution(m, deleted) && is_minimal(m, deleted, m->delete));

    uint64_t cost = in_twelfths(cvd_solution_cost_exact(solution));
    EXPECT(cost == cost_of_set(m, deleted));
    EXPECT(!m->has_start || (m->start & m->keep) || cost <= cost_of_set(m, m->start | m->delete));
    /* Past 50 bits a bound may be in other units, and is compared as a float. */
    bool is_small = cost_of_set(m, everyone(m)) < 1000000;
    double bound = is_small ? (double)in_twelfths(cvd_solution_lower_bound_exact(solution))
                            : cvd_solution_lower_bound(solution) * TWELFTHS;
    double slack = is_small ? 1 : 1 + 1e-15;
    EXPECT(bound <= (double)best * slack);
    EXPECT((double)cost <= (m->mode == CVD_MODE_LP ? 2.5 : 2) * bound * slack);
    EXPECT(!cvd_solution_is_optimal(solution) || cost == best);
    bool may_be_open = meets_goal(m, solution) || m->mode != CVD_MODE_EXACT || m->is_limited;
    EXPECT(cvd_solution_is_optimal(solution) || may_be_open);

    const uint32_t *labels = cvd_solution_cluster_labels(solution);
    for (uint32_t u = 0; u < m->order; u++) {
        EXPECT((labels[u] == CVD_DELETED) == has(deleted, u));
        for (uint32_t v = 0; v < u && !has(deleted, u); v++) {
            EXPECT((labels[u] == labels[v]) == has(m->rows[u] & ~deleted, v));
        }
    }
}

static void solve(model *m) {
    cvd_solution *solution = NULL;
    cvd_status status = below(2) ? cvd_solve(m->graph, m->options, &solution)
                                 : cvd_solver_solve(m->solver, m->graph, m->options, &solution);
    uint64_t best = optimum(m, m->keep, m->delete);
    if (best == UINT64_MAX) {
        EXPECT(status == CVD_ERROR_INFEASIBLE);
        expect_path_among(m, cvd_last_error_path(), m->keep);
    } else if (m->has_start && !is_solution(m, m->start | m->delete)) {
        EXPECT(status == CVD_ERROR_INVALID_START);
        expect_path_among(m, cvd_last_error_path(), ~(m->start | m->delete));
    } else {
        EXPECT_OK(status);
        expect_promises(m, solution, best);
    }
    cvd_solution_free(solution);
}

static void check(model *m) {
    uint32_t ids[MOST_VERTICES];
    set deleted = below(1u << m->order);
    cvd_verdict *verdict = checked(m->graph, ids, list(deleted, ids));
    EXPECT(cvd_verdict_is_valid(verdict) == is_solution(m, deleted));
    if (cvd_verdict_is_valid(verdict)) {
        EXPECT(cvd_verdict_is_minimal(verdict) == is_minimal(m, deleted, 0));
        EXPECT(in_twelfths(cvd_verdict_cost_exact(verdict)) == cost_of_set(m, deleted));
    } else {
        expect_path_among(m, cvd_verdict_path(verdict), ~deleted);
    }
    cvd_verdict_free(verdict);
}

static void relax_and_separate(model *m) {
    cvd_relaxation *relaxation = NULL;
    cvd_cuts *cuts = NULL;
    EXPECT_OK(cvd_relax(m->graph, below(2), NULL, &relaxation));
    EXPECT(cvd_relaxation_lower_bound(relaxation) * TWELFTHS <=
           (double)optimum(m, 0, 0) * (1 + 1e-15));
    const size_t max_cuts = below(2) ? below(5) : SIZE_MAX;
    EXPECT_OK(cvd_separate_with(m->graph, cvd_relaxation_point(relaxation), m->order, below(64),
                                1e-6, max_cuts, m->options, &cuts));
    EXPECT(cvd_cuts_count(cuts) <= max_cuts && cvd_cuts_stop_reason(cuts) == CVD_STOP_FINISHED);
    const size_t count = cvd_cuts_count(cuts), *starts = cvd_cuts_starts(cuts);
    for (set deleted = 0; count > 0 && deleted <= everyone(m); deleted++) {
        if (!is_solution(m, deleted)) continue;
        for (size_t row = 0; row < count; row++) {
            double sum = 0;
            for (size_t i = starts[row]; i < starts[row + 1]; i++) {
                sum += has(deleted, cvd_cuts_vertices(cuts)[i]) * cvd_cuts_coefficients(cuts)[i];
            }
            EXPECT(sum >= cvd_cuts_bounds(cuts)[row]);
        }
    }
    cvd_cuts_free(cuts);
    cvd_relaxation_free(relaxation);
}

static void run_sequence(void) {
    static void (*const calls[])(model *) = {
        add_edges, add_edges, add_edges,   add_edges,   add_edges, add_edges,        set_cost,
        set_cost,  check,     set_options, set_options, solve,     replace_by_clone, solve,
        solve,     add_vertices, relax_and_separate, remove_edges, set_goals};
    model m = {.mode = CVD_MODE_IMPROVE, .cutoff = INFINITY, .target = -INFINITY};
    EXPECT_OK(cvd_solver_new(&m.solver));
    EXPECT_OK(cvd_graph_new(0, &m.graph));
    EXPECT_OK(cvd_options_new(&m.options));
    for (int i = 0; i < CALLS; i++) calls[below(sizeof calls / sizeof *calls)](&m);
    cvd_solver_free(m.solver);
    cvd_options_free(m.options);
    cvd_graph_free(m.graph);
}

int main(int argc, char **argv) {
    uint64_t first = argc > 2 ? strtoull(argv[1], NULL, 10) : 0;
    uint64_t count = argc > 2 ? strtoull(argv[2], NULL, 10) : SEQUENCES;
    for (uint64_t seed = first; seed < first + count; seed++) {
        if (argc > 2) fprintf(stderr, "\rseed %llu ", (unsigned long long)seed);
        seed_random(seed);
        run_sequence();
    }
    return 0;
}
