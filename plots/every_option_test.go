package plots_test

// Every option is tried on every call that takes options, in phylo and in plots. It must
// change the result or be refused. The options and the calls are found in the source, so
// a new one fails here until it has a line in every_option_phylo_test.go or
// every_option_plots_test.go.

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// An optionCall is a call, on data for which its options matter. A call may have several
// lines, with different data. Every option that none of them lists must be refused.
type optionCall[O any] struct {
	name      string // "FitTree" or "Fit.Fix"
	changedBy string // the options that must change the result
	run       func(opts ...O) (any, error)
	with      map[string]O // for this line, in place of the usual values
	unmoved   string       // options that it accepts and that cannot show; say why beside them
}

// An optionTable holds the options and the calls of one package.
type optionTable[O any] struct {
	folder  string
	options map[string]O // a value of each that is not the default
	calls   []optionCall[O]
	// harmless are accepted everywhere. They must not change the result, unless a line says so.
	harmless string
}

func TestEveryOptionChangesTheResultOrIsRefused(t *testing.T) {
	t.Run("phylo", phyloOptionTable(t).check)
	t.Run("plots", plotsOptionTable(t).check)
}

func (table optionTable[O]) check(t *testing.T) {
	options, calls := optionsAndCalls(table.folder)
	for _, name := range options {
		if _, ok := table.options[name]; !ok {
			t.Errorf("the option %s needs a value in the table", name)
		}
	}
	for _, name := range calls {
		lines := slices.DeleteFunc(slices.Clone(table.calls), func(c optionCall[O]) bool { return c.name != name })
		if len(lines) == 0 {
			t.Errorf("the call %s needs a line in the table", name)
			continue
		}
		t.Run(name, func(t *testing.T) { table.checkCall(t, lines) })
	}
	for _, c := range table.calls {
		if !slices.Contains(calls, c.name) {
			t.Errorf("the table has %s, which is no call that takes options", c.name)
		}
	}
}

func (table optionTable[O]) checkCall(t *testing.T, lines []optionCall[O]) {
	unlisted := maps.Clone(table.options)
	var usual []string
	for k, c := range lines {
		result, _ := outcome(c.run()) // a file may be unreadable without an option
		usual = append(usual, result)
		for _, name := range strings.Fields(c.changedBy + " " + c.unmoved) {
			delete(unlisted, name)
			switch got, err := outcome(c.run(table.value(t, c, name))); {
			case err != nil:
				t.Errorf("%s: %v", name, err)
			case (got != usual[k]) != slices.Contains(strings.Fields(c.changedBy), name):
				t.Errorf("%s: the table is wrong about whether it changes the result, which is\n%.300s", name, got)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(unlisted)) {
		got, err := outcome(lines[0].run(table.value(t, lines[0], name)))
		switch isHarmless := slices.Contains(strings.Fields(table.harmless), name); {
		case isHarmless && got != usual[0]:
			t.Errorf("%s should make no difference, but gives\n%.300s", name, got)
		case isHarmless:
		case got == usual[0]:
			t.Errorf("%s is ignored in silence", name)
		case err == nil:
			t.Errorf("%s changes the result; list it in the table", name)
		case !namesOption(err, name):
			t.Errorf("the refusal of %s does not name it: %v", name, err)
		}
	}
}

func (table optionTable[O]) value(t *testing.T, c optionCall[O], name string) O {
	if option, ok := c.with[name]; ok {
		return option
	}
	option, ok := table.options[name]
	if !ok {
		t.Fatalf("there is no option %s", name)
	}
	return option
}

// namesOption allows "Prior" for UniformPrior, and "Seed" for Using.Seed.
func namesOption(err error, name string) bool {
	return strings.Contains(err.Error(), strings.TrimPrefix(strings.TrimPrefix(name, "Using."), "Uniform"))
}

// outcome returns all that can be seen of a result, or the text of the error.
func outcome(result any, err error) (string, error) {
	if err != nil {
		return err.Error(), err
	}
	return fmt.Sprint(result) + phyloDetails(result) + figureDetails(result), nil
}

// optionsAndCalls lists a package's exported functions that return an Option, and its
// other exported functions and methods that take some.
func optionsAndCalls(folder string) (options, calls []string) {
	for _, path := range must(filepath.Glob(filepath.Join(folder, "*.go"))) {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		for _, declaration := range must(parser.ParseFile(token.NewFileSet(), path, nil, 0)).Decls {
			f, ok := declaration.(*ast.FuncDecl)
			if !ok || !f.Name.IsExported() {
				continue
			}
			name := f.Name.Name
			if f.Recv != nil {
				name = strings.TrimPrefix(types.ExprString(f.Recv.List[0].Type), "*") + "." + name
			}
			switch {
			case !token.IsExported(name):
			case hasType(f.Type.Results, "Option"):
				options = append(options, name)
			case hasType(f.Type.Params, "...Option"), hasType(f.Type.Params, "...phylo.Option"):
				calls = append(calls, name)
			}
		}
	}
	return options, calls
}

func hasType(fields *ast.FieldList, name string) bool {
	return fields != nil && slices.ContainsFunc(fields.List, func(f *ast.Field) bool { return types.ExprString(f.Type) == name })
}
