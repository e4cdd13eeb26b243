// Go, through cgo and pkg-config: go run examples/clients/solve.go
package main

// #cgo pkg-config: cvd
// #include <cvd.h>
import "C"

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/rand"
	"runtime"
	"time"
	"unsafe"
)

// Error is a failure of the library.
type Error struct {
	Message string
	// Path is the induced path that makes the kept vertices infeasible, or nil.
	Path []uint32
}

func (e *Error) Error() string { return e.Message }

// create runs a call that has no handle yet to hold its error. The last error belongs to the
// system's thread, so the goroutine must stay on one until it has read the message.
func create(call func() C.cvd_status) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if call() != C.CVD_OK {
		return &Error{Message: C.GoString(C.cvd_last_error())}
	}
	return nil
}

// copied returns an array that the library lends, in Go's memory.
func copied(first *C.uint32_t, count int) []uint32 {
	if first == nil || count == 0 {
		return nil
	}
	return append([]uint32(nil), unsafe.Slice((*uint32)(first), count)...)
}

// lent returns a slice as a C array, for the length of one call.
func lent(values []uint32) *C.uint32_t {
	if len(values) == 0 {
		return nil
	}
	return (*C.uint32_t)(&values[0])
}

// Graph may be solved by many goroutines at once. Close it after the last of them.
type Graph struct{ handle *C.cvd_graph }

// NewGraph makes a graph in which edge i joins ends[2*i] and ends[2*i+1].
func NewGraph(vertexCount uint32, ends ...uint32) (*Graph, error) {
	var handle *C.cvd_graph
	if err := create(func() C.cvd_status { return C.cvd_graph_new(C.uint32_t(vertexCount), &handle) }); err != nil {
		return nil, err
	}
	if C.cvd_add_edges(handle, lent(ends), C.size_t(len(ends)/2)) != C.CVD_OK {
		defer C.cvd_graph_free(handle)
		return nil, &Error{Message: C.GoString(C.cvd_graph_error(handle))}
	}
	return &Graph{handle}, nil
}

// Close frees the graph.
func (g *Graph) Close() {
	C.cvd_graph_free(g.handle)
	g.handle = nil
}

// Solution is the best answer that a solve found.
type Solution struct {
	Clusters   [][]uint32
	Cost       float64
	StopReason string
}

// Solve finds an optimal solution, or the best so far once ctx is done.
func (g *Graph) Solve(ctx context.Context, kept ...uint32) (*Solution, error) {
	// Each call has options of its own, so the error that they hold is this call's.
	var options *C.cvd_options
	if err := create(func() C.cvd_status { return C.cvd_options_new(&options) }); err != nil {
		return nil, err
	}
	defer C.cvd_options_free(options)
	var canceller *C.cvd_canceller
	if err := create(func() C.cvd_status { return C.cvd_canceller_new(&canceller) }); err != nil {
		return nil, err
	}
	// The watcher owns the canceller, so that it never cancels a freed one.
	finished := make(chan struct{})
	defer close(finished)
	go func() {
		select {
		case <-ctx.Done():
			C.cvd_cancel(canceller)
			<-finished
		case <-finished:
		}
		C.cvd_canceller_free(canceller)
	}()

	var solution *C.cvd_solution
	if C.cvd_options_set_mode(options, C.CVD_MODE_EXACT) != C.CVD_OK ||
		C.cvd_options_set_canceller(options, canceller) != C.CVD_OK ||
		C.cvd_options_fix_kept(options, lent(kept), C.size_t(len(kept))) != C.CVD_OK ||
		C.cvd_solve(g.handle, options, &solution) != C.CVD_OK {
		return nil, &Error{C.GoString(C.cvd_options_error(options)), copied(C.cvd_options_error_path(options), 3)}
	}
	defer C.cvd_solution_free(solution)

	clusters := make([][]uint32, C.cvd_solution_cluster_count(solution))
	labels := copied(C.cvd_solution_cluster_labels(solution), int(C.cvd_solution_label_count(solution)))
	for vertex, label := range labels {
		if label != C.CVD_DELETED {
			clusters[label] = append(clusters[label], uint32(vertex))
		}
	}
	reason := C.GoString(C.cvd_solution_stop_reason_name(solution))
	return &Solution{clusters, float64(C.cvd_solution_cost(solution)), reason}, nil
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	// Two triangles that share vertex 2.
	graph := must(NewGraph(5, 0, 1, 0, 2, 1, 2, 2, 3, 2, 4, 3, 4))
	defer graph.Close()
	fmt.Println("clusters", must(graph.Solve(context.Background())).Clusters)

	var failure *Error
	if _, err := graph.Solve(context.Background(), 0, 2, 4); errors.As(err, &failure) {
		fmt.Println("cannot keep", failure.Path)
	}

	ends := make([]uint32, 20000)
	for i := range ends {
		ends[i] = uint32(rand.Intn(500))
	}
	hard := must(NewGraph(500, ends...))
	defer hard.Close()
	ctx, cancel := context.WithTimeout(context.Background(), 100*time.Millisecond)
	defer cancel()
	fmt.Println("stopped", must(hard.Solve(ctx)).StopReason)
}
