package parallel

import "context"

// A Team is the number of workers that share a computation. The zero Team works alone.
type Team int

// Size returns the number of workers.
func (t Team) Size() int { return max(int(t), 1) }

// Each is the function [Each] on the team's workers.
func (t Team) Each(ctx context.Context, n int, work func(worker, i int) error) error {
	return Each(ctx, t.Size(), n, work, nil)
}

// Ranges calls work on ranges that together make up 0 to n-1.
func (t Team) Ranges(ctx context.Context, n int, work func(from, to int)) error {
	const shortest, most = 64, 16
	parts := min(n/shortest+1, most)
	return t.Each(ctx, parts, func(_, i int) error {
		work(i*n/parts, (i+1)*n/parts)
		return nil
	})
}
