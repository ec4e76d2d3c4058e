// Package lazy puts work off until its first use, so that a kernel does not do it while it starts.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp returns a function that gives the compiled pattern. Its first call panics if the pattern is malformed.
func Regexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
