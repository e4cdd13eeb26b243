import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.util.stream.IntStream;

/** Run with assertions on. */
public class SolveTest {
    public interface Flags extends Library {
        Flags C = Native.load("cvd", Flags.class);

        int cvd_options_set_attach(Pointer options, boolean attach);
        int cvd_options_set_explain(Pointer options, boolean explain);
        Pointer cvd_solution_group_labels(Pointer solution);
        Pointer cvd_solution_reasons(Pointer solution);
    }

    /** JNA sets every bit of a true boolean. */
    static void aBooleanMeansWhatItSays(boolean flag) {
        PointerByReference graph = new PointerByReference(), options = new PointerByReference();
        var found = new PointerByReference();
        var c = Solve.Cvd.C;
        int status = c.cvd_graph_new(3, graph) | c.cvd_options_new(options)
                | c.cvd_add_edges(graph.getValue(), new int[] {0, 1, 1, 2}, new Solve.SizeT(2))
                | Flags.C.cvd_options_set_attach(options.getValue(), flag)
                | Flags.C.cvd_options_set_explain(options.getValue(), flag)
                | c.cvd_solve(graph.getValue(), options.getValue(), found);
        assert status == 0;
        assert (Flags.C.cvd_solution_group_labels(found.getValue()) != null) == flag;
        assert (Flags.C.cvd_solution_reasons(found.getValue()) != null) == flag;
    }

    static void eachTaskGetsItsOwnError() {
        int[] ends = IntStream.range(0, 2000).map(end -> (end + 1) / 2).toArray();
        try (var path = new Solve.Graph(1001, ends)) {
            IntStream.range(0, 999).parallel().forEach(v -> {
                try {
                    path.solve(null, v, v + 1, v + 2);
                    assert false : "a path was kept";
                } catch (Solve.CvdException failure) {
                    assert failure.path[1] == v + 1 && failure.getMessage().contains(" " + (v + 1) + ",");
                }
            });
            assert path.solve(null).isOptimal();
        }
    }

    public static void main(String[] arguments) {
        aBooleanMeansWhatItSays(true);
        aBooleanMeansWhatItSays(false);
        eachTaskGetsItsOwnError();
        System.out.println("3 passed, 0 failed");
    }
}
