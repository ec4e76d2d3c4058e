package main

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenceName = regexp.MustCompile(`(?i)^(.*[-_])?(licen[cs]es?|copying|notice|patents)([-_.].*)?$`)

// licences returns the licences of Go, and of every module that the system's program is linked from.
func (s system) licences(ctx context.Context) (string, error) {
	const line = "{{with .Module}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}\n{{end}}"
	listing, err := s.runGo(ctx, "list", "-deps", "-f", line, program)
	if err != nil {
		return "", err
	}
	// A package's folder, and each above it in its module, may have terms of its own, as fonts do.
	folders := map[string][]string{}
	for line := range strings.Lines(listing) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		module, top := strings.TrimSpace(fields[0]), fields[1]
		for dir := fields[2]; len(dir) >= len(top); dir = filepath.Dir(dir) {
			folders[module] = append(folders[module], dir)
		}
	}
	// Some systems move Go's own licence out of its folder. This module has the same one.
	goDir, err := s.runGo(ctx, "list", "-m", "-f", "{{.Dir}}", "golang.org/x/text")
	if err != nil {
		return "", err
	}
	folders["Go and its standard library"] = []string{goDir}

	var all strings.Builder
	for _, module := range slices.Sorted(maps.Keys(folders)) {
		texts, err := licencesIn(folders[module])
		if err != nil {
			return "", err
		}
		if len(texts) == 0 {
			return "", fmt.Errorf("no licence was found for %s", module)
		}
		fmt.Fprintf(&all, "==== %s\n\n%s\n\n\n", module, strings.Join(texts, "\n\n"))
	}
	return all.String(), nil
}

func licencesIn(folders []string) (texts []string, err error) {
	for _, dir := range slices.Compact(slices.Sorted(slices.Values(folders))) {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if !licenceName.MatchString(entry.Name()) || filepath.Ext(entry.Name()) == ".go" {
				continue
			}
			found, err := textsUnder(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			texts = append(texts, found...)
		}
	}
	return texts, nil
}

// textsUnder reads a file, or every file of a folder such as gonum's THIRD_PARTY_LICENSES.
func textsUnder(top string) (texts []string, err error) {
	err = filepath.WalkDir(top, func(path string, entry os.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := os.ReadFile(path)
		texts = append(texts, strings.ToValidUTF8(strings.TrimSpace(string(text)), "\uFFFD"))
		return err
	})
	return texts, err
}
