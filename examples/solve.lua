-- LuaJIT, through its ordinary FFI. Every type of the interface is a handle, a number or an array.
local ffi = require("ffi")
ffi.cdef([[
typedef struct cvd_graph cvd_graph;
typedef struct cvd_solution cvd_solution;
int32_t cvd_graph_new(uint32_t vertex_count, cvd_graph **out);
void cvd_graph_free(cvd_graph *graph);
int32_t cvd_add_edges(cvd_graph *graph, const uint32_t *pairs, size_t edge_count);
int32_t cvd_set_cost_double(cvd_graph *graph, uint32_t v, double cost);
int32_t cvd_solve(const cvd_graph *graph, const void *options, cvd_solution **out);
size_t cvd_solution_size(const cvd_solution *solution);
const uint32_t *cvd_solution_vertices(const cvd_solution *solution);
double cvd_solution_cost(const cvd_solution *solution);
double cvd_solution_lower_bound(const cvd_solution *solution);
void cvd_solution_free(cvd_solution *solution);
const char *cvd_last_error(void);
]])
local cvd = ffi.load("cvd")

local function ok(status)
  if status ~= 0 then error(ffi.string(cvd.cvd_last_error())) end
end

local graph, solution = ffi.new("cvd_graph *[1]"), ffi.new("cvd_solution *[1]")
ok(cvd.cvd_graph_new(5, graph))
ok(cvd.cvd_add_edges(graph[0], ffi.new("uint32_t[12]", 0, 1, 0, 2, 1, 2, 2, 3, 2, 4, 3, 4), 6))
ok(cvd.cvd_set_cost_double(graph[0], 2, 0.5))
ok(cvd.cvd_solve(graph[0], nil, solution))

for i = 0, tonumber(cvd.cvd_solution_size(solution[0])) - 1 do
  print("delete " .. cvd.cvd_solution_vertices(solution[0])[i])
end
print(("cost %g, lower bound %g"):format(
  cvd.cvd_solution_cost(solution[0]), cvd.cvd_solution_lower_bound(solution[0])))
cvd.cvd_solution_free(solution[0])
cvd.cvd_graph_free(graph[0])
