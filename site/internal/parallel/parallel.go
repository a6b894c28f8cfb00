// Package parallel runs independent jobs on every core.
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Each calls job for 0 to n-1, and stops at the first error.
func Each(ctx context.Context, n int, job func(i int) error) error {
	return With(ctx, runtime.GOMAXPROCS(0), n, job)
}

// With is Each with a given number of workers.
func With(ctx context.Context, workers, n int, job func(i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(workers, n) {
		group.Go(func() error {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := job(i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// All calls a job that cannot fail for each item.
func All[T any](items []T, job func(T)) {
	_ = Each(context.Background(), len(items), func(i int) error {
		job(items[i])
		return nil
	})
}
