// Cluster vertex deletion with budgets, in GLPK's branch and bound.
//
//     c++ -std=c++17 examples/glpk_host.cpp $(pkg-config --cflags --libs cvd) -lglpk -o glpk_host
//     ./glpk_host examples/outliers.gr examples/outliers.budgets [SECONDS]
//
// Each line of the second file is a budget: how many vertices it may lose, and then their names.
// GLPK has a variable for each vertex, which is 1 if it is deleted. cvd gives it three things:
//
//   priced rows   from solves in which each budget's price is added to the costs of its vertices
//   lazy rows     which forbid induced paths, as GLPK's points come to violate them
//   solutions     mixed from those of the priced solves, and from a short solve at each node

#include <fstream>
#include <iostream>
#include <map>

#include <glpk.h>

#include <cvd.hpp>

namespace {

using Numbers = std::vector<double>;
using Vertices = std::vector<cvd::Vertex>;
using Problem = std::unique_ptr<glp_prob, decltype(&glp_delete_prob)>;

// Prices are multiples of about this share of the mean cost. A power of two keeps them exact.
constexpr double price_step = 1.0 / 64;
constexpr std::size_t most_priced_solves = 40;
constexpr std::uint64_t work_at_a_node = 1'000'000;
constexpr double tolerance = 1e-6;

struct Model {
    cvd::Graph graph;
    Numbers costs;
    // For each budget, 1 at each of its vertices; and how many of those may be deleted.
    std::vector<Numbers> budgets;
    Numbers limits;
};

double total(const Numbers &values, const Vertices &vertices) {
    double sum = 0;
    for (cvd::Vertex v : vertices) sum += values[v];
    return sum;
}

double excess(const Model &model, std::size_t budget, const Vertices &deleted) {
    return total(model.budgets[budget], deleted) - model.limits[budget];
}

bool is_within_budgets(const Model &model, const Vertices &deleted) {
    for (std::size_t budget = 0; budget < model.limits.size(); budget++) {
        if (excess(model, budget, deleted) > 0) return false;
    }
    return true;
}

Model read_model(const std::string &graph_path, const std::string &budgets_path) {
    cvd::File file = cvd::File::read(graph_path);
    Model model{std::move(file.graph), {}, {}, {}};
    std::map<std::string, cvd::Vertex> numbers;
    for (cvd::Vertex v = 0; v < file.names.size(); v++) {
        numbers[file.names[v]] = v;
        model.costs.push_back(model.graph.cost(v));
    }
    if (numbers.empty()) throw std::runtime_error(graph_path + " has no vertex");
    std::ifstream lines(budgets_path);
    if (!lines) throw std::runtime_error("cannot open " + budgets_path);
    for (std::string line; std::getline(lines >> std::ws, line);) {
        std::istringstream words(line);
        if (!(words >> model.limits.emplace_back())) throw std::runtime_error("no limit in: " + line);
        model.budgets.emplace_back(model.costs.size());
        for (std::string name; words >> name;) {
            if (!numbers.count(name)) throw std::runtime_error("no vertex is named " + name);
            model.budgets.back()[numbers[name]] = 1;
        }
    }
    return model;
}

// GLPK counts rows, columns and the items of its arrays from 1.

Problem new_problem() { return {glp_create_prob(), glp_delete_prob}; }

int add_column(glp_prob *problem, double cost, int kind) {
    const int column = glp_add_cols(problem, 1);
    glp_set_col_bnds(problem, column, GLP_LO, 0, 0);
    glp_set_col_kind(problem, column, kind);
    glp_set_obj_coef(problem, column, cost);
    return column;
}

// `side` is GLP_LO or GLP_UP. Without `columns`, there is a coefficient for each column.
void add_row(glp_prob *problem, Numbers coefficients, int side, double bound, Vertices columns = {}) {
    std::vector<int> indices{0};
    for (std::size_t i = 0; i < coefficients.size(); i++) {
        indices.push_back(1 + static_cast<int>(columns.empty() ? i : columns[i]));
    }
    coefficients.insert(coefficients.begin(), 0);
    const int row = glp_add_rows(problem, 1);
    glp_set_row_bnds(problem, row, side, bound, bound);
    glp_set_mat_row(problem, row, static_cast<int>(indices.size()) - 1, indices.data(), coefficients.data());
}

// Every solution costs at least `bound` under `costs`, whatever it does to the budgets.
struct PricedSolve {
    Numbers prices, costs;
    double bound, host_bound;
    Vertices deleted;
};

PricedSolve solve_at(const Numbers &prices, const Model &model, cvd::Solver &solver) {
    Numbers costs = model.costs;
    double refund = 0;
    for (std::size_t budget = 0; budget < prices.size(); budget++) {
        for (std::size_t v = 0; v < costs.size(); v++) costs[v] += prices[budget] * model.budgets[budget][v];
        refund += prices[budget] * model.limits[budget];
    }
    cvd::Graph priced = model.graph;
    priced.set_costs(costs);
    const cvd::Solution solution = solver.solve(priced);
    return {prices, costs, solution.lower_bound(), solution.lower_bound() - refund, solution.deleted()};
}

// Kelley's cutting planes, in a box around the best prices so far. The best solve comes first.
std::vector<PricedSolve> search_prices(const Model &model, cvd::Solver &solver) {
    double all_costs = 0;
    for (double cost : model.costs) all_costs += cost;
    double radius = std::exp2(std::round(std::log2(all_costs > 0 ? all_costs / model.costs.size() : 1)));
    const double step = price_step * radius;
    Numbers prices(model.limits.size());
    const int count = static_cast<int>(prices.size());
    const Problem master = new_problem();
    for (int column = 0; column < count; column++) add_column(master.get(), 0, GLP_CV);
    glp_set_col_bnds(master.get(), add_column(master.get(), -1, GLP_CV), GLP_FR, 0, 0);

    std::vector<PricedSolve> solves;
    const auto is_tried = [&](const PricedSolve &solve) { return solve.prices == prices; };
    while (solves.size() < most_priced_solves && std::none_of(solves.begin(), solves.end(), is_tried)) {
        solves.push_back(solve_at(prices, model, solver));
        // At no prices can the bound pass what this solution then costs, less the refund.
        Numbers row;
        for (int budget = 0; budget < count; budget++) row.push_back(-excess(model, budget, solves.back().deleted));
        row.push_back(1);
        add_row(master.get(), row, GLP_UP, total(model.costs, solves.back().deleted));
        if (solves.back().host_bound > solves[0].host_bound) {
            std::swap(solves[0], solves.back());
            radius *= 2;
        }

        for (int budget = 0; budget < count; budget++) {
            const double centre = solves[0].prices[budget];
            glp_set_col_bnds(master.get(), budget + 1, GLP_DB, std::max(centre - radius, 0.0), centre + radius);
        }
        // A bound above all costs together shows that the budgets cannot be met.
        if (solves[0].host_bound > all_costs || glp_simplex(master.get(), nullptr) != 0) break;
        if (-glp_get_obj_val(master.get()) < solves[0].host_bound + step) break;
        for (int budget = 0; budget < count; budget++) {
            prices[budget] = step * std::round(std::max(glp_get_col_prim(master.get(), budget + 1), 0.0) / step);
        }
    }
    return solves;
}

// A knapsack: which islands should follow `theirs`? The least excess comes before the cost.
Vertices mix(const Model &model, const Vertices &ours, const Vertices &theirs) {
    const std::vector<Vertices> islands = cvd::islands(model.graph, ours, theirs);
    std::vector<bool> is_deleted(model.costs.size());
    for (cvd::Vertex v : ours) is_deleted[v] = true;
    const auto changes = [&](const Numbers &values) {
        Numbers each;
        for (const Vertices &island : islands) {
            each.push_back(0);
            for (cvd::Vertex v : island) each.back() += is_deleted[v] ? -values[v] : values[v];
        }
        return each;
    };
    const Problem knapsack = new_problem();
    double dearest_change = 1;
    for (double change : changes(model.costs)) {
        add_column(knapsack.get(), change, GLP_BV);
        dearest_change += std::abs(change);
    }
    for (std::size_t budget = 0; budget < model.limits.size(); budget++) {
        Numbers row = changes(model.budgets[budget]);
        row.resize(add_column(knapsack.get(), dearest_change, GLP_IV));
        row.back() = -1;
        add_row(knapsack.get(), row, GLP_UP, -excess(model, budget, ours));
    }
    glp_iocp settings;
    glp_init_iocp(&settings);
    settings.presolve = GLP_ON;
    settings.tm_lim = 100;
    if (!islands.empty()) glp_intopt(knapsack.get(), &settings);
    for (std::size_t i = 0; i < islands.size(); i++) {
        if (glp_mip_col_val(knapsack.get(), static_cast<int>(i) + 1) < 0.5) continue;
        for (cvd::Vertex v : islands[i]) is_deleted[v].flip();
    }
    Vertices mixed;
    for (cvd::Vertex v = 0; v < is_deleted.size(); v++) {
        if (is_deleted[v]) mixed.push_back(v);
    }
    return mixed;
}

// What GLPK calls back during its search.
struct Callbacks {
    const Model &model;
    cvd::Solver &solver;
    cvd::Graph priced;
    std::optional<Vertices> start;
    std::exception_ptr failure;

    // The search for paths is exact, so an integer point that gets no row here is a solution.
    void add_lazy_rows(glp_tree *tree) {
        glp_prob *problem = glp_ios_get_prob(tree);
        Numbers point;
        for (int column = 1; column <= glp_get_num_cols(problem); column++) {
            point.push_back(glp_get_col_prim(problem, column));
        }
        const cvd::CutOptions wanted{CVD_CUT_PATH | CVD_CUT_STAR, 1e-2, 200};
        for (const cvd::Cut &cut : cvd::separate(model.graph, point, wanted).cuts) {
            add_row(problem, cut.coefficients, GLP_LO, cut.bound, cut.vertices);
        }
    }

    // A short solve under the node's fixings. The prices steer it towards the budgets.
    void solve_node(glp_tree *tree) {
        glp_prob *problem = glp_ios_get_prob(tree);
        cvd::Options options;
        options.work_limit = work_at_a_node;
        for (cvd::Vertex v = 0; v < model.costs.size(); v++) {
            if (glp_get_col_ub(problem, v + 1) < 0.5) options.kept.push_back(v);
            if (glp_get_col_lb(problem, v + 1) > 0.5) options.deleted.push_back(v);
        }
        offer(tree, solver.solve(priced, options).deleted());
    }

    // GLPK does not check a solution against the rows.
    void offer(glp_tree *tree, const Vertices &deleted) const {
        Numbers values(model.costs.size() + 1);
        for (cvd::Vertex v : deleted) values[v + 1] = 1;
        if (is_within_budgets(model, deleted)) glp_ios_heur_sol(tree, values.data());
    }

    // An exception must not pass through GLPK, which is C.
    static void call(glp_tree *tree, void *context) {
        Callbacks &self = *static_cast<Callbacks *>(context);
        try {
            if (self.start) self.offer(tree, *std::exchange(self.start, std::nullopt));
            if (glp_ios_reason(tree) == GLP_IROWGEN) self.add_lazy_rows(tree);
            if (glp_ios_reason(tree) == GLP_IHEUR) self.solve_node(tree);
        } catch (...) {
            self.failure = std::current_exception();
            glp_ios_terminate(tree);
        }
    }
};

void solve(const Model &model, double seconds) {
    const Problem problem = new_problem();
    for (double cost : model.costs) add_column(problem.get(), cost, GLP_BV);
    for (std::size_t budget = 0; budget < model.limits.size(); budget++) {
        add_row(problem.get(), model.budgets[budget], GLP_UP, model.limits[budget]);
    }

    cvd::Solver solver;
    const std::vector<PricedSolve> solves = search_prices(model, solver);
    Callbacks callbacks{model, solver, model.graph, solves[0].deleted, nullptr};
    callbacks.priced.set_costs(solves[0].costs);
    for (const PricedSolve &solve : solves) {
        add_row(problem.get(), solve.costs, GLP_LO, solve.bound - tolerance);
        callbacks.start = mix(model, *callbacks.start, solve.deleted);
    }

    glp_iocp settings;
    glp_init_iocp(&settings);
    settings.cb_func = Callbacks::call;
    settings.cb_info = &callbacks;
    settings.tm_lim = static_cast<int>(std::clamp(1000 * seconds, 0.0, 1e9));
    // GLPK's own rounding knows nothing of the lazy rows.
    settings.sr_heur = GLP_OFF;
    if (glp_simplex(problem.get(), nullptr) != 0) throw std::runtime_error("GLPK cannot solve the first LP");
    if (glp_get_status(problem.get()) == GLP_NOFEAS) {
        std::cout << "infeasible\n";
        return;
    }
    glp_intopt(problem.get(), &settings);
    if (callbacks.failure) std::rethrow_exception(callbacks.failure);

    const int status = glp_mip_status(problem.get());
    if (status != GLP_OPT && status != GLP_FEAS) {
        std::cout << (status == GLP_NOFEAS ? "infeasible\n" : "no solution was found\n");
        return;
    }
    std::cout << (status == GLP_OPT ? "optimal" : "feasible") << ", cost " << glp_mip_obj_val(problem.get())
              << "\ndeleted, counting from 1:";
    for (int column = 1; column <= glp_get_num_cols(problem.get()); column++) {
        if (glp_mip_col_val(problem.get(), column) > 0.5) std::cout << ' ' << column;
    }
    std::cout << '\n';
}

} // namespace

int main(int count, char **arguments) {
    try {
        if (count != 3 && count != 4) throw std::runtime_error("usage: glpk_host GRAPH BUDGETS [SECONDS]");
        glp_term_out(GLP_OFF);
        solve(read_model(arguments[1], arguments[2]), count == 4 ? std::stod(arguments[3]) : 60);
        return 0;
    } catch (const std::exception &failure) {
        std::cerr << failure.what() << '\n';
        return 2;
    }
}
