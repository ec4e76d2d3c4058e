package notebook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/internal/lazy"
)

// Jupytext's light format, which was its default until 1.17, has no "// %%". Blank
// lines part the cells, a paragraph of comments is Markdown, and a cell that needs
// it stands between "// +" and "// -".
var (
	lightStart   = lazy.Regexp(`^//\s*\+(.*)$`)
	lightEscaped = lazy.Regexp(`^// (// ?)+\+`)
)

func (nb *Notebook) parseLightCells(lines []string, first int) error {
	for at := first; at < len(lines); {
		if isBlank(lines[at]) {
			at++
			continue
		}
		cell, start := &Cell{Kind: Code}, at
		var end int
		if marker := lightStart().FindStringSubmatch(lines[at]); marker != nil {
			var err error
			if cell, err = parseMarker(marker[1]); err != nil {
				return fmt.Errorf("line %d: %w", at+1, err)
			}
			start++
			end, at = cell.markedEnd(lines, start)
		} else {
			end, cell.Kind = paragraphEnd(lines, start)
			at = end
		}
		body := slices.Clone(lines[start:end])
		var open nesting
		for i, line := range body {
			if cell.Kind == Code && lightEscaped().MatchString(line) {
				body[i] = strings.TrimPrefix(line, "// ")
			} else if nb.jupytext().commentsCommands() {
				body[i] = open.uncommentCommand(line)
			}
			open = open.after(body[i])
		}
		cell.line = start + 1
		cell.setBody(body)
		nb.Cells = append(nb.Cells, cell)
	}
	return nil
}

// markedEnd returns where a cell that began with "// +" ends, and where the rest starts.
func (c *Cell) markedEnd(lines []string, start int) (end, next int) {
	closing := "-"
	if custom := c.Metadata["endofcell"]; custom != nil {
		closing = strings.Trim(string(custom), `"`)
		delete(c.Metadata, "endofcell")
	}
	for end = start; end < len(lines) && !lightStart().MatchString(lines[end]); end++ {
		if strings.TrimSpace(lines[end]) == "// "+closing {
			return end, end + 1
		}
	}
	return end, end
}

// paragraphEnd returns where a cell without a marker ends, and its kind.
func paragraphEnd(lines []string, start int) (end int, kind Kind) {
	kind = Markdown
	for end = start; end < len(lines) && !lightStart().MatchString(lines[end]); end++ {
		line := lines[end]
		if isBlank(line) && (kind == Markdown || !continuesIndented(lines[end:])) {
			break
		}
		if !strings.HasPrefix(nesting{}.uncommentCommand(line), "//") {
			kind = Code
		}
	}
	return end, kind
}

func continuesIndented(lines []string) bool {
	next := slices.IndexFunc(lines, func(line string) bool { return !isBlank(line) })
	return next >= 0 && strings.IndexAny(lines[next], " \t") == 0
}
