import cvd

# Two triangles that share vertex 2.
edges = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)]
solution = cvd.solve(edges, costs={2: 0.5}, mode="exact")
print("delete", *solution.deleted)
print(f"cost {solution.cost}, lower bound {solution.lower_bound}")
