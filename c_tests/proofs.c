/* A proof is asked for, written, and verified. */
#include "support.h"

static cvd_verification *verified(const cvd_graph *graph, const char *text, size_t size,
                                  const cvd_options *options) {
    cvd_verification *found = NULL;
    EXPECT_OK(cvd_verify(graph, text, size, options, &found));
    return found;
}

static void expect_invalid(cvd_verification *found, const char *cause) {
    EXPECT(!cvd_verification_is_valid(found) && !cvd_verification_is_optimal(found));
    EXPECT(cvd_verification_line(found) > 0 && strstr(cvd_verification_cause(found), cause));
    EXPECT(isnan(cvd_verification_cost(found)) && !cvd_verification_lower_bound_exact(found));
    cvd_verification_free(found);
}

int main(void) {
    cvd_graph *graph = new_random_graph(30, 90, 5), *other = new_path(30);
    cvd_solution *plain = solved(graph), *solution = NULL;
    cvd_verification *found = NULL;
    cvd_options *options = NULL;
    const uint32_t kept[] = {4};
    EXPECT(!cvd_solution_proof(plain) && !cvd_solution_proof_is_weakened(plain));
    EXPECT_ERROR(cvd_solution_write_proof(plain, "p"), CVD_ERROR_INVALID_ARGUMENT, "not asked");

    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_options_set_proof(options, true));
    EXPECT_OK(cvd_options_fix_kept(options, kept, 1));
    EXPECT_OK(cvd_options_set_mode(options, CVD_MODE_APPROX));
    EXPECT_ERROR(cvd_solve(graph, options, &solution), CVD_ERROR_INVALID_ARGUMENT, "twice");
    EXPECT_OK(cvd_options_set_mode(options, CVD_MODE_EXACT));
    EXPECT_OK(cvd_solve(graph, options, &solution));
    EXPECT_ERROR(cvd_solution_write_veripb(solution, graph, "p"), CVD_ERROR_INVALID_ARGUMENT, "VeriPB");

    const char *text = cvd_solution_proof(solution);
    EXPECT_OK(cvd_solution_write_proof(solution, "p"));
    EXPECT_OK(cvd_verify_file(graph, "p", options, &found));
    EXPECT(cvd_verification_is_optimal(found) && !cvd_verification_cause(found));
    EXPECT_TEXT(cvd_verification_cost_exact(found), cvd_solution_cost_exact(solution));
    EXPECT_TEXT(cvd_verification_lower_bound_exact(found), cvd_solution_cost_exact(solution));
    EXPECT(cvd_verification_lower_bound(found) == cvd_solution_lower_bound(solution));
    EXPECT(cvd_verification_size(found) == cvd_solution_size(solution));
    EXPECT(cvd_verification_vertices(found)[0] == cvd_solution_vertices(solution)[0]);
    EXPECT(cvd_solution_work(solution) > 0 && cvd_verification_work(found) > 0);
    cvd_verification_free(found);
    expect_invalid(verified(graph, text, strlen(text), NULL), "fixings");
    expect_invalid(verified(other, text, strlen(text), options), "another graph");
    expect_invalid(verified(graph, text, strlen(text) - 4, options), "cut short");
    expect_invalid(verified(graph, NULL, 0, options), "cut short");
    EXPECT_ERROR(cvd_verify(NULL, text, 1, NULL, &found), CVD_ERROR_NULL_POINTER, "graph");
    EXPECT_ERROR(cvd_verify(graph, NULL, 1, NULL, &found), CVD_ERROR_NULL_POINTER, "proof");
    EXPECT_ERROR(cvd_verify_file(graph, "missing", NULL, &found), CVD_ERROR_IO, "missing");
    cvd_solution_free(solution);

    EXPECT_OK(cvd_options_set_veripb(options, true));
    EXPECT_OK(cvd_options_set_work_limit(options, 1000000));
    EXPECT_OK(cvd_solve(graph, options, &solution));
    EXPECT_ERROR(cvd_solution_write_veripb(solution, other, "p"), CVD_ERROR_INVALID_ARGUMENT, "another");
    EXPECT(remove("p.opb") != 0 && remove("p.pbp") != 0);
    EXPECT_OK(cvd_solution_write_veripb(solution, graph, "p"));
    EXPECT_OK(cvd_options_set_work_limit(options, 1));
    EXPECT_ERROR(cvd_verify_file(graph, "p", options, &found), CVD_ERROR_TOO_LARGE, "work limit");
    EXPECT(remove("p") == 0 && remove("p.opb") == 0 && remove("p.pbp") == 0);

    cvd_solution_free(solution);
    cvd_solution_free(plain);
    cvd_options_free(options);
    cvd_graph_free(other);
    cvd_graph_free(graph);
    return 0;
}
