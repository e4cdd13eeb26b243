/* Costs that LP solvers mishandle are reported, and scaled if asked. */
#include "support.h"

static bool costs_fit(const cvd_graph *graph, bool scaled) {
    bool fit = false;
    EXPECT_OK(cvd_lp_costs_fit(graph, scaled, &fit));
    return fit;
}

int main(void) {
    cvd_graph *path = new_path(3);
    int32_t exponent = 99;
    bool fit = false;
    EXPECT_ERROR(cvd_lp_costs_fit(NULL, false, &fit), CVD_ERROR_NULL_POINTER, "graph");
    EXPECT_ERROR(cvd_lp_costs_fit(path, false, NULL), CVD_ERROR_NULL_POINTER, "out");
    EXPECT_ERROR(cvd_write_lp_scaled(path, "model.lp", false, NULL), CVD_ERROR_NULL_POINTER,
                 "out_exponent");
    EXPECT_ERROR(cvd_write_lp_scaled(path, "no/such/folder/model.lp", false, &exponent),
                 CVD_ERROR_IO, "model.lp");
    EXPECT(exponent == 99 && costs_fit(path, false));

    EXPECT_OK(cvd_set_cost_string(path, 0, "1/3000000"));
    EXPECT(!costs_fit(path, false) && costs_fit(path, true));
    EXPECT_OK(cvd_write_lp_scaled(path, "model.lp", false, &exponent));
    EXPECT(exponent == 7);

    EXPECT_OK(cvd_set_cost_string(path, 1, "1e25"));
    EXPECT(!costs_fit(path, true));
    EXPECT_OK(cvd_write_lp_scaled(path, "model.lp", false, &exponent));
    EXPECT(exponent == -11);
    EXPECT(remove("model.lp") == 0);
    cvd_graph_free(path);
    return 0;
}
