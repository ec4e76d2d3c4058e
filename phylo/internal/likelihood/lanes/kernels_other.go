//go:build !amd64 || purego

package lanes

func accelerated() []Kernels { return nil }
