//go:build !linux && !darwin && !windows

package memlimit

func systemLimits() []Limit { return nil }
