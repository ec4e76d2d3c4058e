package treefile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// IsNexus reports whether Parse reads a text as NEXUS.
func IsNexus(text string) bool { return nexusStart(text) >= 0 }

// nexusStart returns where the commands of a NEXUS text begin, or -1 if the
// text is not NEXUS. A title may stand above, and the #NEXUS may be missing.
func nexusStart(text string) int {
	pos := 0
	for line := range strings.Lines(text) {
		trimmed := strings.TrimLeftFunc(line, isBlank)
		head := strings.ToLower(trimmed[:min(len(trimmed), 12)])
		switch {
		case strings.HasPrefix(head, "#nexus"):
			return pos + len(line) - len(trimmed) + len("#nexus")
		case strings.HasPrefix(head, "begin trees"), strings.HasPrefix(head, "begin taxa"):
			return pos
		case strings.HasPrefix(head, "("):
			return -1
		}
		pos += len(line)
	}
	return -1
}

// nexusReader keeps the two lists by which a tree's tips may be numbered.
type nexusReader struct {
	*reader
	block  string
	taxa   []string
	isName map[string]bool // in either list
	table  map[string]string
}

func (r *reader) nexusFile() error {
	n := &nexusReader{reader: r, isName: map[string]bool{}}
	r.translate = n.tipName
	for !r.satisfied && !r.atEnd() {
		if err := n.command(); err != nil {
			return err
		}
	}
	if r.trees == 0 {
		return errors.New("this NEXUS text has no TREE command in a TREES block")
	}
	return nil
}

func (n *nexusReader) tipName(token string) (string, error) {
	if name, ok := n.table[token]; ok {
		return name, nil
	}
	switch i, err := strconv.Atoi(token); {
	case err != nil || n.isName[token]:
	case i >= 1 && i <= len(n.taxa):
		return n.taxa[i-1], nil
	case len(n.table) > 0:
		return "", fmt.Errorf("the tip %d is not in the TRANSLATE table", i)
	}
	return token, nil
}

// A token is a word, or one of the marks ; , = and (, or the end of the text.
type token struct {
	word string
	mark byte // 0 for a word
	pos  int
}

func (n *nexusReader) token() (token, error) {
	if err := n.skip(nil); err != nil {
		return token{}, err
	}
	pos := n.pos
	if n.atEnd() {
		return token{mark: ';', pos: pos}, nil
	}
	if c := n.text[pos]; strings.IndexByte(";,=(", c) >= 0 {
		n.pos++
		return token{mark: c, pos: pos}, nil
	}
	word, quoted, err := n.quoted()
	if !quoted {
		word = n.until(func(c rune) bool { return isBlank(c) || strings.ContainsRune(";,=([", c) })
	}
	return token{word: word, pos: pos}, err
}

func (n *nexusReader) command() error {
	first, err := n.token()
	if err != nil || first.mark == ';' {
		return err
	}
	switch name := strings.ToLower(first.word); {
	case name == "begin":
		block, err := n.token()
		if n.block = strings.ToLower(block.word); n.block == "trees" {
			n.table = nil
		}
		return err
	case name == "end" || name == "endblock":
		n.block = ""
		return nil
	case n.block == "":
		return nil // a remark between blocks has no semicolon to look for
	case name == "taxlabels":
		return n.taxonLabels()
	case n.block == "trees" && name == "translate":
		return n.translateTable()
	case n.block == "trees" && (name == "tree" || name == "utree"):
		return n.treeCommand(first.pos)
	}
	return n.skipCommand()
}

// skipCommand passes a command of no interest, and forgives its stray quotes.
func (n *nexusReader) skipCommand() error {
	for {
		if err := n.skip(nil); err != nil || n.atEnd() || n.take(';') {
			return err
		}
		if _, quoted, err := n.quoted(); err != nil {
			n.pos += max(len(strings.TrimRight(n.restOfLine(), "; \t")), 1)
		} else if !quoted {
			n.until(func(c rune) bool { return isBlank(c) || c == ';' || c == '[' })
		}
	}
}

func (n *nexusReader) taxonLabels() error {
	n.taxa, n.isName = nil, map[string]bool{}
	for {
		t, err := n.token()
		if err != nil || t.mark == ';' {
			return err
		}
		if t.word != "" {
			n.taxa, n.isName[t.word] = append(n.taxa, strings.Clone(t.word)), true
		}
	}
}

func (n *nexusReader) translateTable() error {
	n.table = map[string]string{}
	for {
		key, err := n.token()
		if err != nil || key.mark == ';' {
			return err
		}
		if err := n.skip(nil); err != nil {
			return err
		}
		name, quoted, err := n.quoted()
		if !quoted {
			name = n.until(func(c rune) bool { return strings.ContainsRune(",;[\n", c) })
			name = strings.Join(strings.FieldsFunc(name, isBlank), " ")
		}
		if err == nil {
			err = n.skip(nil)
		}
		switch _, repeated := n.table[key.word]; {
		case err != nil:
			return err
		case key.mark != 0 || name == "" || !n.take(',') && !n.at(';'):
			return n.errorAt(key.pos, "each entry of TRANSLATE must be a key and a name, then a comma or the final semicolon")
		case repeated:
			return n.errorAt(key.pos, "the key %s is repeated in TRANSLATE", excerpt(key.word))
		}
		name = strings.Clone(name)
		n.table[key.word], n.isName[name] = name, true
	}
}

func (n *nexusReader) treeCommand(start int) error {
	for {
		t, err := n.token()
		switch {
		case err != nil:
			return err
		case t.mark == '=':
			return n.tree()
		case t.mark == ';':
			return n.errorAt(start, "this TREE command has no = before its tree")
		}
	}
}
