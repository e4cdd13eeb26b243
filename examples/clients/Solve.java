// Java 17 or later, through JNA: java -cp jna.jar examples/clients/Solve.java

import com.sun.jna.IntegerType;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

public class Solve {
    public static class SizeT extends IntegerType {
        private static final long serialVersionUID = 1;

        public SizeT() { this(0); }
        public SizeT(long value) { super(Native.SIZE_T_SIZE, value, true); }
    }

    public interface Cvd extends Library {
        Cvd C = Native.load("cvd", Cvd.class, Map.of(Library.OPTION_STRING_ENCODING, "UTF-8"));
        int MODE_EXACT = 3;
        /** CVD_DELETED, since Java has no unsigned int. */
        int DELETED = -1;

        int cvd_graph_new(int vertexCount, PointerByReference out);
        int cvd_add_edges(Pointer graph, int[] pairs, SizeT edgeCount);
        int cvd_options_new(PointerByReference out);
        int cvd_options_set_mode(Pointer options, int mode);
        int cvd_options_set_canceller(Pointer options, Pointer canceller);
        int cvd_options_fix_kept(Pointer options, int[] vertices, SizeT count);
        int cvd_canceller_new(PointerByReference out);
        void cvd_cancel(Pointer canceller);
        int cvd_solve(Pointer graph, Pointer options, PointerByReference out);
        SizeT cvd_solution_label_count(Pointer solution);
        Pointer cvd_solution_cluster_labels(Pointer solution);
        int cvd_solution_cluster_count(Pointer solution);
        double cvd_solution_cost(Pointer solution);
        String cvd_solution_stop_reason_name(Pointer solution);
        // JNA's boolean has four bytes, and C's bool sets only the first.
        byte cvd_solution_is_optimal(Pointer solution);
        String cvd_last_error();
        String cvd_graph_error(Pointer graph);
        String cvd_options_error(Pointer options);
        Pointer cvd_options_error_path(Pointer options);
        void cvd_graph_free(Pointer graph);
        void cvd_options_free(Pointer options);
        void cvd_canceller_free(Pointer canceller);
        void cvd_solution_free(Pointer solution);
    }

    public static class CvdException extends RuntimeException {
        private static final long serialVersionUID = 1;
        /** The induced path that makes the kept vertices infeasible, or null. */
        public final int[] path;

        CvdException(String message, Pointer path) {
            super(message);
            this.path = path == null ? null : path.getIntArray(0, 3);
        }
    }

    public record Solution(List<List<Integer>> clusters, double cost, boolean isOptimal, String stopReason) {}

    public static class Canceller implements AutoCloseable {
        private Pointer handle;

        public Canceller() {
            var out = new PointerByReference();
            if (Cvd.C.cvd_canceller_new(out) != 0) throw new CvdException(Cvd.C.cvd_last_error(), null);
            handle = out.getValue();
        }

        /** Any thread may call it, even after close. */
        public synchronized void cancel() { Cvd.C.cvd_cancel(handle); }

        @Override
        public synchronized void close() {
            Cvd.C.cvd_canceller_free(handle);
            handle = null;
        }
    }

    /** Many threads may solve one graph at once. */
    public static class Graph implements AutoCloseable {
        private Pointer handle;

        /** Edge i joins ends[2 * i] and ends[2 * i + 1]. */
        public Graph(int vertexCount, int... ends) {
            var out = new PointerByReference();
            if (Cvd.C.cvd_graph_new(vertexCount, out) != 0) throw new CvdException(Cvd.C.cvd_last_error(), null);
            handle = out.getValue();
            if (Cvd.C.cvd_add_edges(handle, ends, new SizeT(ends.length / 2)) != 0) {
                var failure = new CvdException(Cvd.C.cvd_graph_error(handle), null);
                close();
                throw failure;
            }
        }

        /** Solves to optimality, unless the canceller, which may be null, stops it first. */
        public Solution solve(Canceller canceller, int... kept) {
            PointerByReference made = new PointerByReference(), found = new PointerByReference();
            if (Cvd.C.cvd_options_new(made) != 0) throw new CvdException(Cvd.C.cvd_last_error(), null);
            // Each call has options of its own, so the error that they hold is this call's.
            Pointer options = made.getValue();
            try {
                if (Cvd.C.cvd_options_set_mode(options, Cvd.MODE_EXACT) != 0
                        || Cvd.C.cvd_options_set_canceller(options, canceller == null ? null : canceller.handle) != 0
                        || Cvd.C.cvd_options_fix_kept(options, kept, new SizeT(kept.length)) != 0
                        || Cvd.C.cvd_solve(handle, options, found) != 0) {
                    throw new CvdException(Cvd.C.cvd_options_error(options), Cvd.C.cvd_options_error_path(options));
                }
                return read(found.getValue());
            } finally {
                Cvd.C.cvd_solution_free(found.getValue());
                Cvd.C.cvd_options_free(options);
            }
        }

        private static Solution read(Pointer solution) {
            List<List<Integer>> clusters = new ArrayList<>();
            for (int left = Cvd.C.cvd_solution_cluster_count(solution); left > 0; left--) {
                clusters.add(new ArrayList<>());
            }
            int count = Cvd.C.cvd_solution_label_count(solution).intValue();
            int[] labels = Cvd.C.cvd_solution_cluster_labels(solution).getIntArray(0, count);
            for (int vertex = 0; vertex < count; vertex++) {
                if (labels[vertex] != Cvd.DELETED) clusters.get(labels[vertex]).add(vertex);
            }
            return new Solution(clusters, Cvd.C.cvd_solution_cost(solution),
                    Cvd.C.cvd_solution_is_optimal(solution) != 0, Cvd.C.cvd_solution_stop_reason_name(solution));
        }

        @Override
        public void close() {
            Cvd.C.cvd_graph_free(handle);
            handle = null;
        }
    }

    public static void main(String[] arguments) {
        // Two triangles that share vertex 2.
        try (var graph = new Graph(5, 0, 1, 0, 2, 1, 2, 2, 3, 2, 4, 3, 4)) {
            System.out.println("clusters " + graph.solve(null).clusters());
            graph.solve(null, 0, 2, 4);
        } catch (CvdException failure) {
            System.out.println("cannot keep " + Arrays.toString(failure.path));
        }

        int[] ends = new Random(1).ints(20_000, 0, 500).toArray();
        try (var hard = new Graph(500, ends); var canceller = new Canceller()) {
            CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS).execute(canceller::cancel);
            System.out.println("stopped " + hard.solve(canceller).stopReason());
        }
    }
}
