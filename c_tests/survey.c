/* The checks of values, for values that are in no file. */
#include "support.h"

static cvd_survey *started(cvd_arrangement arrangement, double max_distance) {
    cvd_survey *survey = NULL;
    EXPECT_OK(cvd_survey_new(arrangement, CVD_MEASURE_DISTANCE, max_distance, false, &survey));
    return survey;
}

static void a_pair_with_two_values_is_refused_or_accepted(void) {
    const uint32_t pairs[] = {4, 7, 7, 9, 4, 7};
    const double values[] = {1, 2, 40};
    cvd_survey *survey = started(CVD_ARRANGEMENT_PAIRS, 5);
    cvd_graph *graph = NULL;
    EXPECT_OK(cvd_survey_add_pairs(survey, pairs, values, 3));
    EXPECT_ERROR(cvd_survey_set(survey, "values", "yes"), CVD_ERROR_INVALID_ARGUMENT, "before");
    EXPECT_ERROR(cvd_survey_finish(survey, "distance"), CVD_ERROR_INVALID_ARGUMENT, "1 and 40");
    const uint32_t *pair = cvd_diagnostic_pair(cvd_survey_diagnostic(survey, 0));
    EXPECT(pair[0] == 4 && pair[1] == 7 && !cvd_survey_diagnostic(survey, 1));
    EXPECT_ERROR(cvd_survey_take_graph(survey, &graph), CVD_ERROR_INVALID_ARGUMENT, "no graph");
    EXPECT_ERROR(cvd_survey_finish(survey, ""), CVD_ERROR_INVALID_ARGUMENT, "has ended");
    cvd_survey_free(survey);

    survey = started(CVD_ARRANGEMENT_PAIRS, 1);
    EXPECT_OK(cvd_survey_set(survey, "accept", "repeated-pairs"));
    EXPECT_OK(cvd_survey_set(survey, "within", "90"));
    EXPECT_OK(cvd_survey_add_pairs(survey, pairs, values, 3));
    EXPECT_OK(cvd_survey_finish(survey, "distance"));
    EXPECT(strstr(cvd_survey_warning(survey, 0), "lacks pairs") && !cvd_survey_warning(survey, 1));
    EXPECT_OK(cvd_survey_take_graph(survey, &graph));
    cvd_survey_free(survey);
    EXPECT(cvd_graph_vertex_count(graph) == 10 && edge_count(graph) == 1 && cvd_graph_within(graph) == 90);
    cvd_graph_free(graph);
}

static void a_negative_distance_is_refused(void) {
    const double row[] = {0, 3, -1};
    cvd_survey *survey = started(CVD_ARRANGEMENT_MATRIX, 5);
    EXPECT_OK(cvd_survey_add_row(survey, 0, 0, row, 3));
    EXPECT_ERROR(cvd_survey_finish(survey, ""), CVD_ERROR_INVALID_ARGUMENT, "negative");
    EXPECT_ERROR(cvd_survey_add_row(survey, 1, 0, NULL, 3), CVD_ERROR_NULL_POINTER, "values");
    cvd_survey_free(survey);
}

int main(void) {
    cvd_survey *survey = NULL;
    a_pair_with_two_values_is_refused_or_accepted();
    a_negative_distance_is_refused();
    EXPECT_ERROR(cvd_survey_new(0, CVD_MEASURE_SCORE, 1, false, &survey),
                 CVD_ERROR_INVALID_ARGUMENT, "arrangement");
    EXPECT_ERROR(cvd_survey_finish(NULL, ""), CVD_ERROR_NULL_POINTER, "survey");
    EXPECT(!survey && !cvd_survey_warning(NULL, 0) && !cvd_file_description(NULL));
    return 0;
}
