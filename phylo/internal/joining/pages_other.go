//go:build !linux

package joining

func preferHugePages(triangle) {}
