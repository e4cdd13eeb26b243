package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
)

// Far more goroutines than threads, so the scheduler moves them between any two calls.
func TestEachGoroutineGetsItsOwnError(t *testing.T) {
	const goroutines, rounds = 80, 3400
	var ends []uint32
	for v := uint32(1); v < goroutines+2; v++ {
		ends = append(ends, v-1, v)
	}
	path := must(NewGraph(goroutines+2, ends...))
	defer path.Close()

	var all sync.WaitGroup
	for id := uint32(0); id < goroutines; id++ {
		all.Add(1)
		go func(id uint32) {
			defer all.Done()
			names := func(err error, culprit string) bool {
				return err != nil && strings.Contains(err.Error(), culprit)
			}
			for round := 0; round < rounds; round++ {
				var failure *Error
				_, infeasible := path.Solve(context.Background(), id, id+1, id+2)
				_, outOfRange := NewGraph(1, 0, 1000+id)
				_, tooLarge := NewGraph(3000000000 + id)
				if !errors.As(infeasible, &failure) || len(failure.Path) != 3 || failure.Path[1] != id+1 ||
					!names(infeasible, fmt.Sprintf(" %d,", id+1)) ||
					!names(outOfRange, fmt.Sprintf("vertex %d ", 1000+id)) ||
					!names(tooLarge, fmt.Sprint(3000000000+id)) {
					t.Errorf("goroutine %d got %v; %v; %v", id, infeasible, outOfRange, tooLarge)
					return
				}
			}
		}(id)
	}
	all.Wait()
}
