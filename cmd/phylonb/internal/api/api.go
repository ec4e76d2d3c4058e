// Package api lists what a release of phylonb promises to programs, scripts and
// notebooks, and finds what a later version has broken.
//
// A promise is a feature: one line of text, in the manner of Go's own api/*.txt.
// Whatever would break a user's code changes or removes a line, and anything
// else at most adds one. The folder releases has a file of features for each
// release, which is never edited. To record a new release:
//
//	go test ./cmd/phylonb -run TestReleasedAPI -record v1.2.0
package api

import (
	"os"
	"regexp"
	"slices"
	"strings"
)

// Read returns the features in a release's file.
func Read(path string) ([]string, error) {
	text, err := os.ReadFile(path)
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' }), err
}

// Record writes a release's file. It is an error if the file exists.
func Record(path string, features []string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(features)))
	if _, err := file.WriteString(strings.Join(sorted, "\n") + "\n"); err != nil {
		_ = file.Close() // the first error says more
		return err
	}
	return file.Close()
}

var valueReceiver = regexp.MustCompile(`^(pkg \S+, method \()(\w)`)

// Broken returns the released features that the current ones do not keep.
func Broken(released, current []string) []string {
	kept := map[string]bool{}
	for _, feature := range current {
		kept[feature] = true
		kept[valueReceiver.ReplaceAllString(feature, "$1*$2")] = true // a method of T is also one of *T
		kept[strings.Replace(feature, " struct, ", " struct, promoted ", 1)] = true
	}
	return slices.DeleteFunc(slices.Clone(released), func(feature string) bool { return kept[feature] })
}
