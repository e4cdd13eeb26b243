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
//
// GLPK computes in floats, with tolerances that suit numbers near 1. So it never sees the costs as
// they were given: see `solve`. Its "optimal" then holds to a relative 1e-6 or better.

#include <chrono>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <map>
#include <numeric>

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
// GLPK tells costs apart only down to a small share of the dearest one. A solution that costs less
// than this share of the dearest vertex is therefore sought again, under lower costs.
constexpr double least_trusted_share = 1.0 / 64;
// The dearest vertex is scaled to about two to this power. Whole costs up to that stay whole, which
// lets GLPK round its bounds.
constexpr int dearest_exponent = 20;
// A priced row has no smaller coefficient than this share of the mean cost.
constexpr double least_coefficient = 1.0 / 1024;
constexpr double tolerance = 1e-9;

struct Deadline {
    double seconds;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();

    double left() const {
        return std::max(seconds - std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(), 0.0);
    }
    int milliseconds() const { return static_cast<int>(std::min(1000 * left(), 1e9)); }
};

struct Outcome {
    std::optional<Vertices> deleted;
    // With a solution this means optimal, and without one infeasible.
    bool is_proved = false;
};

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

double sum(const Numbers &values) { return std::accumulate(values.begin(), values.end(), 0.0); }

// The power of two that is nearest to the mean.
double typical(const Numbers &costs) {
    return std::exp2(std::round(std::log2(sum(costs) > 0 ? sum(costs) / costs.size() : 1)));
}

Numbers divided(Numbers values, double divisor) {
    for (double &value : values) value /= divisor;
    return values;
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

// Gives GLP_OPT or GLP_NOFEAS, or GLP_UNDEF if the time has run out or GLPK has failed.
int solve_lp(glp_prob *problem, const Deadline &deadline) {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.meth = GLP_DUALP;
    settings.tm_lim = deadline.milliseconds();
    return glp_simplex(problem, &settings) == 0 ? glp_get_status(problem) : GLP_UNDEF;
}

// Every solution costs at least `bound` under `costs`, whatever it does to the budgets.
struct PricedSolve {
    Numbers prices, costs;
    double bound, host_bound;
    Vertices deleted;
};

PricedSolve solve_at(const Numbers &prices, const Model &model, cvd::Solver &solver, const Deadline &deadline) {
    Numbers costs = model.costs;
    double refund = 0;
    for (std::size_t budget = 0; budget < prices.size(); budget++) {
        for (std::size_t v = 0; v < costs.size(); v++) costs[v] += prices[budget] * model.budgets[budget][v];
        refund += prices[budget] * model.limits[budget];
    }
    // A lower cost keeps the bound valid.
    const double least = least_coefficient * typical(model.costs);
    for (double &cost : costs) cost = cost < least ? 0 : cost;
    cvd::Graph priced = model.graph;
    priced.set_costs(costs);
    // A time limit would make the solve use all of that time.
    cvd::Options options;
    options.callback = [&](const cvd::Progress &) { return deadline.left() == 0; };
    const cvd::Solution solution = solver.solve(priced, options);
    return {prices, costs, solution.lower_bound(), solution.lower_bound() - refund, solution.deleted()};
}

// A bound above all costs together shows that the budgets cannot be met.
bool shows_infeasible(const PricedSolve &solve, const Model &model) {
    return solve.host_bound > 2 * sum(model.costs) + typical(model.costs);
}

// Kelley's cutting planes, in a box around the best prices so far. The best solve comes first. The
// LP counts in typical costs.
std::vector<PricedSolve> search_prices(const Model &model, cvd::Solver &solver, const Deadline &deadline) {
    const double unit = typical(model.costs), step = price_step * unit;
    double radius = 1;
    Numbers prices(model.limits.size());
    const int count = static_cast<int>(prices.size());
    const Problem master = new_problem();
    for (int column = 0; column < count; column++) add_column(master.get(), 0, GLP_CV);
    glp_set_col_bnds(master.get(), add_column(master.get(), -1, GLP_CV), GLP_FR, 0, 0);

    std::vector<PricedSolve> solves;
    const auto is_tried = [&](const PricedSolve &solve) { return solve.prices == prices; };
    while (solves.size() < most_priced_solves && std::none_of(solves.begin(), solves.end(), is_tried)) {
        solves.push_back(solve_at(prices, model, solver, deadline));
        // At no prices can the bound pass what this solution then costs, less the refund.
        Numbers row;
        for (int budget = 0; budget < count; budget++) row.push_back(-excess(model, budget, solves.back().deleted));
        row.push_back(1);
        add_row(master.get(), row, GLP_UP, total(model.costs, solves.back().deleted) / unit);
        if (solves.back().host_bound > solves[0].host_bound) {
            std::swap(solves[0], solves.back());
            radius *= 2;
        }

        for (int budget = 0; budget < count; budget++) {
            const double centre = solves[0].prices[budget] / unit;
            glp_set_col_bnds(master.get(), budget + 1, GLP_DB, std::max(centre - radius, 0.0), centre + radius);
        }
        if (shows_infeasible(solves[0], model) || deadline.left() == 0) break;
        if (solve_lp(master.get(), deadline) != GLP_OPT) break;
        if (-glp_get_obj_val(master.get()) * unit < solves[0].host_bound + step) break;
        for (int budget = 0; budget < count; budget++) {
            prices[budget] = step * std::round(std::max(glp_get_col_prim(master.get(), budget + 1), 0.0) / price_step);
        }
    }
    return solves;
}

// A knapsack: which islands should follow `theirs`? The least excess comes before the cost.
Vertices mix(const Model &model, const Vertices &ours, const Vertices &theirs, const Deadline &deadline) {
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
    for (double change : changes(divided(model.costs, typical(model.costs)))) {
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
    settings.tm_lim = std::min(100, deadline.milliseconds());
    if (islands.empty()) return ours;
    // Any mixture is a solution, so it does not matter why the search ends.
    glp_intopt(knapsack.get(), &settings);
    if (const int status = glp_mip_status(knapsack.get()); status != GLP_OPT && status != GLP_FEAS) return ours;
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
    Vertices start;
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
        offer(tree, start);
        offer(tree, solver.solve(priced, options).deleted());
    }

    // GLPK takes a solution only when it asks for one, and does not check it against the rows.
    void offer(glp_tree *tree, const Vertices &deleted) const {
        Numbers values(model.costs.size() + 1);
        for (cvd::Vertex v : deleted) values[v + 1] = 1;
        if (is_within_budgets(model, deleted)) glp_ios_heur_sol(tree, values.data());
    }

    // An exception must not pass through GLPK, which is C.
    static void call(glp_tree *tree, void *context) {
        Callbacks &self = *static_cast<Callbacks *>(context);
        try {
            if (glp_ios_reason(tree) == GLP_IROWGEN) self.add_lazy_rows(tree);
            if (glp_ios_reason(tree) == GLP_IHEUR) self.solve_node(tree);
        } catch (...) {
            self.failure = std::current_exception();
            glp_ios_terminate(tree);
        }
    }
};

// Makes `deleted` the outcome's solution if it is one, and is cheaper. GLPK's own word is not taken for either.
bool take(Outcome &outcome, const Model &model, const Vertices &deleted) {
    if (!is_within_budgets(model, deleted) || !cvd::check(model.graph, deleted).is_valid()) return false;
    if (!outcome.deleted || total(model.costs, deleted) < total(model.costs, *outcome.deleted)) outcome.deleted = deleted;
    return true;
}

// One branch and bound, which improves `outcome`.
void search(const Model &model, const Deadline &deadline, Outcome &outcome) {
    cvd::Solver solver;
    const std::vector<PricedSolve> solves = search_prices(model, solver, deadline);
    outcome.is_proved = shows_infeasible(solves[0], model);
    if (outcome.is_proved) return;

    const Problem problem = new_problem();
    for (double cost : model.costs) add_column(problem.get(), cost, GLP_BV);
    for (std::size_t budget = 0; budget < model.limits.size(); budget++) {
        add_row(problem.get(), model.budgets[budget], GLP_UP, model.limits[budget]);
    }
    Callbacks callbacks{model, solver, model.graph, outcome.deleted.value_or(solves[0].deleted), nullptr};
    callbacks.priced.set_costs(solves[0].costs);
    for (const PricedSolve &solve : solves) {
        const double unit = typical(solve.costs);
        add_row(problem.get(), divided(solve.costs, unit), GLP_LO, solve.bound / unit);
        callbacks.start = mix(model, callbacks.start, solve.deleted, deadline);
    }
    take(outcome, model, callbacks.start);

    if (const int status = solve_lp(problem.get(), deadline); status != GLP_OPT) {
        outcome.is_proved = status == GLP_NOFEAS && !outcome.deleted;
        return;
    }
    glp_iocp settings;
    glp_init_iocp(&settings);
    settings.cb_func = Callbacks::call;
    settings.cb_info = &callbacks;
    settings.tm_lim = deadline.milliseconds();
    // By default 0.99999 counts as 1, and a solution then seems cheaper than it is.
    settings.tol_int = settings.tol_obj = tolerance;
    // GLPK's own rounding knows nothing of the lazy rows.
    settings.sr_heur = GLP_OFF;
    const bool has_ended = glp_intopt(problem.get(), &settings) == 0;
    if (callbacks.failure) std::rethrow_exception(callbacks.failure);

    const int status = glp_mip_status(problem.get());
    if (status != GLP_OPT && status != GLP_FEAS) {
        outcome.is_proved = has_ended && status == GLP_NOFEAS && !outcome.deleted;
        return;
    }
    Vertices deleted;
    for (cvd::Vertex v = 0; v < model.costs.size(); v++) {
        if (glp_mip_col_val(problem.get(), v + 1) > 0.5) deleted.push_back(v);
    }
    outcome.is_proved = take(outcome, model, deleted) && has_ended && status == GLP_OPT;
}

// A power of two scales the costs exactly. A vertex that costs more than a known solution is kept
// in any better one, so a cap on its cost changes no optimum.
Outcome solve(const Model &model, const Deadline &deadline) {
    Outcome outcome;
    for (double cap = *std::max_element(model.costs.begin(), model.costs.end());;) {
        Model scaled = model;
        const int exponent = cap > 0 ? dearest_exponent - std::ilogb(cap) : 0;
        for (double &cost : scaled.costs) cost = std::ldexp(std::min(cost, cap), exponent);
        search(scaled, deadline, outcome);
        const double cost = outcome.deleted ? total(model.costs, *outcome.deleted) : cap;
        if (outcome.deleted && cost == 0) return {outcome.deleted, true};
        if (cost >= least_trusted_share * cap) return outcome;
        cap = 2 * cost;
    }
}

void print(const Model &model, const Outcome &outcome) {
    if (!outcome.deleted) {
        std::cout << (outcome.is_proved ? "infeasible\n" : "no solution was found\n");
        return;
    }
    std::cout << (outcome.is_proved ? "optimal" : "feasible") << ", cost " << std::setprecision(15)
              << total(model.costs, *outcome.deleted) << "\ndeleted, counting from 1:";
    for (cvd::Vertex v : *outcome.deleted) std::cout << ' ' << v + 1;
    std::cout << '\n';
}

} // namespace

int main(int count, char **arguments) {
    try {
        if (count != 3 && count != 4) throw std::runtime_error("usage: glpk_host GRAPH BUDGETS [SECONDS]");
        glp_term_out(GLP_OFF);
        const Model model = read_model(arguments[1], arguments[2]);
        print(model, solve(model, Deadline{count == 4 ? std::stod(arguments[3]) : 60}));
        return 0;
    } catch (const std::exception &failure) {
        std::cerr << failure.what() << '\n';
        return 2;
    }
}
