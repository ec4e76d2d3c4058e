package notebook

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/phylonb/phylonb/internal/lazy"
	"github.com/phylonb/phylonb/kernel/internal/jupyter"
)

const (
	headerFence = "// ---"
	headerStart = "// jupyter:"
	codingLine  = "// -*- coding: utf-8 -*-"
	// shebangKey is the notebook metadata that keeps a script's first line.
	shebangKey = "shebang"
)

var anyCodingLine = lazy.Regexp(`(?i)^\s*//\s*(-\*-\s*|vim:.*)?(file)?(en)?coding[:=]\s*utf-?8\b`)

// A header is what stands above the cells of a script.
type header struct {
	lines int
	// byJupytext is set by a coding line or by Jupytext's layout of the metadata.
	// A script without them is the user's own, in which "// !rm x" is a comment.
	byJupytext bool
}

// parseHeader reads a "#!" line, a coding line and a block of metadata.
func (nb *Notebook) parseHeader(lines []string) (h header, err error) {
	if strings.HasPrefix(lines[0], "#!") {
		nb.Metadata[shebangKey], h.lines = jupyter.Raw(lines[0]), 1
	}
	if len(lines) > h.lines && anyCodingLine().MatchString(lines[h.lines]) {
		h.lines, h.byJupytext = h.lines+1, true
	}
	isFence := func(line string) bool { return strings.TrimSpace(line) == headerFence }
	rest := lines[h.lines:]
	if len(rest) < 3 || !isFence(rest[0]) || !slices.ContainsFunc(rest[1:], isFence) {
		return h, nil
	}
	block := rest[1 : 1+slices.IndexFunc(rest[1:], isFence)]
	start := slices.Index(block, headerStart)
	if start < 0 {
		return h, nil // an ordinary comment
	}
	end := start + 1
	for end < len(block) && (len(block[end]) <= len("// ") || strings.HasPrefix(block[end], "//  ")) {
		end++
	}
	if err := nb.parseMetadata(block[start:end]); err != nil {
		return h, fmt.Errorf("the header: %w", err)
	}
	// Jupytext merges a first raw cell, such as Quarto's front matter, into its header.
	if others := slices.Concat(block[:start], block[end:]); len(others) > 0 {
		nb.Cells = append(nb.Cells, &Cell{Kind: Raw, Source: "---\n" + uncomment(others) + "\n---"})
	}
	h.lines += len(block) + 2
	h.byJupytext = h.byJupytext || slices.Contains(block, "//   jupytext:") ||
		slices.ContainsFunc(block, func(line string) bool { return strings.HasPrefix(line, "//     display_name:") })
	return h, nil
}

func (nb *Notebook) parseMetadata(lines []string) error {
	var parsed struct{ Jupyter map[string]any }
	if err := yaml.Unmarshal([]byte(uncomment(lines)), &parsed); err != nil {
		return err
	}
	for key, value := range parsed.Jupyter {
		if _, err := json.Marshal(value); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
		nb.Metadata[key] = jupyter.Raw(value)
	}
	return nil
}

// jupytextSettings are those of the notebook's metadata that change how a script is read.
type jupytextSettings struct {
	CommentMagics  *bool `json:"comment_magics"`
	Representation struct {
		Format string `json:"format_name"`
	} `json:"text_representation"`
}

func (nb *Notebook) jupytext() (settings jupytextSettings) {
	_ = json.Unmarshal(nb.Metadata["jupytext"], &settings) // what is missing has its default
	return settings
}

// commentsCommands reports whether Jupytext puts commands behind "// ".
func (s jupytextSettings) commentsCommands() bool {
	if s.CommentMagics != nil {
		return *s.CommentMagics
	}
	return s.Representation.Format != "hydrogen"
}

// isPaired reports whether the notebook's script will be read by Jupytext too.
func (nb *Notebook) isPaired() bool { return nb.Metadata["jupytext"] != nil }

func (nb *Notebook) scriptHeader() string {
	var first, block string
	defaults := defaultMetadata()
	for _, key := range slices.Sorted(maps.Keys(nb.Metadata)) {
		value := compact(nb.Metadata[key])
		switch {
		case key == shebangKey && json.Unmarshal([]byte(value), &first) == nil:
			first += "\n"
		case value != string(defaults[key]) || key == "kernelspec" && nb.isPaired(): // Jupytext has no default.
			if !plainKey().MatchString(key) {
				key = string(jupyter.Raw(key))
			}
			block += "//   " + key + ": " + value + "\n" // JSON is YAML too
		}
	}
	if nb.isPaired() { // which tells the reader that commands are behind "// "
		first += codingLine + "\n"
	}
	if block != "" {
		block = headerFence + "\n" + headerStart + "\n" + block + headerFence + "\n"
	}
	return first + block
}
