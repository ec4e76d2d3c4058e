package treefile

import (
	"errors"
	"math"
	"strings"
	"unicode"
)

// newickFile reads trees, passing over the titles, counts and notes that
// programs and people put on lines of their own.
func (r *reader) newickFile() error {
	if !strings.Contains(r.text, "(") {
		return r.loneTip()
	}
	passed := -1 // the first line passed over that has a parenthesis
	for !r.satisfied {
		if err := r.skip(nil); err != nil {
			return err
		}
		if r.atEnd() {
			break
		}
		if !r.atTitle() && r.findOpening() {
			if err := r.tree(); err != nil {
				return err
			}
			continue
		}
		line := r.restOfLine()
		if i := strings.IndexAny(line, "()"); i >= 0 {
			if endsTreeLine(line) && (r.trees > 0 || strings.Contains(line, ",")) {
				return r.errorAt(r.pos, "%s stands outside the tree's parentheses", excerpt(line[:max(i, 1)]))
			}
			if passed < 0 {
				passed = r.pos
			}
		}
		r.pos += len(line)
	}
	if r.trees == 0 {
		return r.noTree(max(passed, 0))
	}
	return nil
}

func endsTreeLine(line string) bool { return strings.HasSuffix(strings.TrimSpace(line), ";") }

// atTitle reports whether this line is words with a remark in parentheses, as
// in "(draft) tree of apes": balanced, and with none of a tree's other marks.
func (r *reader) atTitle() bool {
	ahead := r.scanner
	line := ahead.until(func(c rune) bool { return strings.ContainsRune(",:;['\"\n", c) })
	return ahead.at('\n') && strings.Contains(line, ")") && strings.Count(line, "(") == strings.Count(line, ")")
}

func (r *reader) noTree(pos int) error {
	if strings.HasPrefix(strings.TrimSpace(r.text), ">") {
		return errors.New("it holds FASTA sequences, not a tree; read it as an alignment")
	}
	return r.errorAt(pos, "found no tree; a Newick tree starts with a parenthesis, as in ((a,b),c,d);")
}

// loneTip reads the one tree that has no parentheses, such as "a;".
func (r *reader) loneTip() error {
	if err := r.tree(); err != nil || !strings.HasSuffix(r.text[:r.pos], ";") {
		return r.noTree(0)
	}
	return nil
}

// findOpening moves to the parenthesis that opens a tree on this line, passing
// the tree's own name in "one(a,b);", "tree one = [&U] (a,b);" or "Best: (a,b);".
func (r *reader) findOpening() bool {
	start := r.pos
	name := r.until(func(c rune) bool { return c == '(' || c == '[' || c == '\n' })
	named := strings.HasSuffix(strings.TrimSpace(name), "=") ||
		strings.HasSuffix(strings.TrimSpace(name), ":") && !strings.ContainsAny(name, ",)") && endsTreeLine(r.restOfLine())
	if name == "" || named || !strings.ContainsAny(name, " \t,:)") {
		if named && r.skip(nil) != nil || !r.at('(') {
			r.pos = start
			return false
		}
		return true
	}
	r.pos = start
	return false
}

// treeParser holds the tree being read.
type treeParser struct {
	*reader
	Tree
	openings []int // where each parenthesis still open stands
	seen     map[string]bool
	node     int
	numbered bool // whether the first tip is a number
}

// tree reads one tree up to its semicolon, which may be missing.
func (r *reader) tree() error {
	p := &treeParser{reader: r, seen: map[string]bool{}, node: -1}
	for more := true; more; {
		err := p.descend()
		if err == nil {
			more, err = p.ascend()
		}
		if err != nil {
			return err
		}
	}
	p.Length[0] = math.NaN()
	r.trees++
	r.satisfied = !r.yield(p.Tree)
	return nil
}

// descend adds a child to the current node and goes down to its first tip.
func (p *treeParser) descend() error {
	for {
		if p.nodes++; p.nodes > MaxNodes {
			return p.errorAt(p.pos, "more than %d nodes in all, which is the limit", MaxNodes)
		}
		p.Parent, p.Length, p.Label = append(p.Parent, p.node), append(p.Length, math.NaN()), append(p.Label, "")
		if p.Support != nil {
			p.Support = append(p.Support, "")
		}
		p.node = len(p.Parent) - 1
		if err := p.skip(nil); err != nil {
			return err
		}
		if !p.take('(') {
			return p.tip()
		}
		if p.openings = append(p.openings, p.pos-1); len(p.openings) > MaxDepth {
			return p.errorAt(p.pos-1, "parentheses are nested more than %d deep, which is the limit", MaxDepth)
		}
	}
}

// ascend closes parentheses until a comma announces more or the tree ends.
func (p *treeParser) ascend() (more bool, err error) {
	for len(p.openings) > 0 {
		switch {
		case p.take(','):
			p.node = p.Parent[p.node]
			return true, nil
		case p.take(')'):
			p.node, p.openings = p.Parent[p.node], p.openings[:len(p.openings)-1]
			if err := p.inner(); err != nil {
				return false, err
			}
		case p.atEnd() || p.at(';'):
			return false, p.unclosed()
		default:
			return false, p.errorAt(p.pos, "expected a comma or a closing parenthesis before %s", excerpt(p.restOfLine()))
		}
	}
	return false, p.finish()
}

func (p *treeParser) unclosed() error {
	return p.errorAt(p.openings[len(p.openings)-1], "this parenthesis is never closed; the tree may be cut short")
}

func (p *treeParser) finish() error {
	switch {
	case p.take(';') || p.atEnd():
		return nil
	case p.at(')'):
		return p.errorAt(p.pos, "this closing parenthesis has no opening one")
	case p.at(','):
		return p.errorAt(p.pos, "this comma is outside the tree's parentheses; a parenthesis is missing or closes too early")
	case p.startsLine():
		return nil
	}
	return p.errorAt(p.pos, "expected a semicolon before %s", excerpt(p.restOfLine()))
}

func (p *treeParser) startsLine() bool {
	before := p.text[:p.pos]
	return strings.Contains(before[len(strings.TrimRightFunc(before, isBlank)):], "\n")
}

func (p *treeParser) tip() error {
	start := p.pos
	name, _, err := p.label()
	if len(p.seen) == 0 {
		p.numbered = isDigits(name)
	}
	switch {
	case err != nil:
		return err
	case name == "" && len(p.openings) > 0 && (p.atEnd() || p.at(';')):
		return p.unclosed()
	case name == "":
		return p.errorAt(start, "a tip has no name; is there a comma too many?")
	case p.translate != nil:
		if name, err = p.translate(name); err != nil {
			return p.errorAt(start, "%v", err)
		}
	}
	if p.seen[name] {
		return p.errorAt(start, "the tip name %s is repeated", excerpt(name))
	}
	p.seen[name], p.Label[p.node] = true, name
	return p.branch(nil)
}

// inner reads what follows a closing parenthesis.
func (p *treeParser) inner() error {
	if err := p.skip(p.noteSupport); err != nil {
		return err
	}
	if len(p.openings) == 0 && p.startsLine() && !p.at(':') && !endsTree(p.restOfLine()) {
		return nil // no semicolon, and the next line is something else
	}
	label, quoted, err := p.label()
	if err != nil {
		return err
	}
	if !quoted && !math.IsNaN(SupportValue(label)) {
		p.setSupport(label)
	} else {
		p.Label[p.node] = label
	}
	return p.branch(p.noteSupport)
}

func endsTree(line string) bool {
	i := strings.IndexAny(line, "(;")
	return i >= 0 && line[i] == ';'
}

func (p *treeParser) setSupport(text string) {
	if p.Support == nil {
		p.Support = make([]string, len(p.Parent))
	}
	p.Support[p.node] = strings.Clone(text)
}

// noteSupport takes a support value from a comment, unless there is one already.
func (p *treeParser) noteSupport(comment string) {
	if p.Support != nil && p.Support[p.node] != "" || p.node == 0 && !strings.Contains(comment, "=") {
		return // a bare number after the whole tree is PHYLIP's weight
	}
	for field := range strings.FieldsFuncSeq(comment, func(c rune) bool { return c == '&' || c == ',' || c == ':' }) {
		key, value, _ := strings.Cut(field, "=")
		switch strings.TrimSpace(key) {
		case comment: // RAxML writes the number alone
			value = key
		case "posterior", "prob", "support", "bootstrap", "label", "B":
			value = strings.Trim(value, `" `)
		default:
			continue
		}
		if !math.IsNaN(SupportValue(value)) {
			p.setSupport(value)
			return
		}
	}
}

func isPunctuation(c rune) bool {
	switch c {
	case '(', ')', '[', ']', ',', ':', ';':
		return true
	}
	return false
}

// label reads a name. One without quotes may hold spaces.
func (p *treeParser) label() (name string, quoted bool, err error) {
	if name, quoted, err = p.quoted(); quoted {
		return name, true, err
	}
	name = p.unwrapped(func(c rune) bool { return isPunctuation(c) || unicode.IsControl(c) && c != '\t' })
	name = withoutMark(strings.TrimRightFunc(name, isBlank))
	if strings.ContainsFunc(name, isBlank) {
		name = strings.Join(strings.FieldsFunc(name, isBlank), " ")
	}
	return strings.Clone(name), false, nil
}

// unwrapped is until for a word that a mailer or an editor may have cut in two
// at the end of a full line.
func (p *treeParser) unwrapped(stop func(rune) bool) string {
	const fullLine = 60
	word := p.until(stop)
	if len(p.openings) == 0 || word == "" || !p.at('\n') || p.pos < fullLine || strings.Contains(p.text[p.pos-fullLine:p.pos], "\n") {
		return word
	}
	p.pos++
	return word + p.until(stop)
}

// withoutMark drops the "#1" or "$1" with which PAML marks a branch or clade.
func withoutMark(name string) string {
	i := strings.LastIndexAny(name, "#$")
	if i >= 0 && (i == 0 || name[i-1] == ' ') && isDigits(strings.TrimSpace(name[i+1:])) {
		return strings.TrimSpace(name[:i])
	}
	return name
}

func isDigits(word string) bool { return word != "" && strings.Trim(word, "0123456789") == "" }

func endsNumber(c rune) bool { return isPunctuation(c) || isBlank(c) || c == '#' || c == '$' }

// branch reads the optional length and marks that follow a label.
func (p *treeParser) branch(note func(string)) error {
	if err := p.skipMarks(note); err != nil || !p.take(':') {
		return err
	}
	if err := p.skip(note); err != nil {
		return err
	}
	start := p.pos
	word := p.unwrapped(endsNumber)
	length, ok := parseNumber(word)
	switch {
	case ok && isDigits(word) && p.atDecimalComma():
		return p.errorAt(start, "this length seems to have a decimal comma; Newick needs a point, since commas separate branches")
	case ok:
		p.Length[p.node] = length
	case word != "":
		return p.errorAt(start, "the branch length %s is not a number; a name with a colon needs quotes", excerpt(word))
	}
	return p.skipMarks(note)
}

func (p *treeParser) skipMarks(note func(string)) error {
	if err := p.skip(note); err != nil || !p.take('#') && !p.take('$') {
		return err
	}
	p.until(func(c rune) bool { return c != ' ' })
	p.until(endsNumber)
	return p.skip(note)
}

// atDecimalComma reports whether the "0" of "a:0,25," has just been read.
// In a tree of numbered tips, 25 is taken to be the next one.
func (p *treeParser) atDecimalComma() bool {
	ahead := p.scanner
	return !p.numbered && ahead.take(',') && isDigits(ahead.until(endsNumber)) && (ahead.at(',') || ahead.at(')'))
}
