package main

import (
	"flag"
	"fmt"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/tools/go/packages"

	"github.com/phylonb/phylonb/cmd/phylonb/internal/api"
	"github.com/phylonb/phylonb/kernel/cells"
)

var newRelease = flag.String("record", "", "record today's API as that of the release with this `name`")

const releasesFolder = "internal/api/releases"

// TestReleasedAPI fails when something that a release gave its users has gone or changed.
func TestReleasedAPI(t *testing.T) {
	pkgs := publicPackages(t)
	others := append(commandFeatures(rootCommand()), cellFeatures(t)...)
	files, err := filepath.Glob(filepath.Join(releasesFolder, "*.txt"))
	need(t, err)
	var all []string
	for _, file := range files {
		released, err := api.Read(file)
		need(t, err)
		for _, feature := range api.Broken(released, append(api.Packages(pkgs, released), others...)) {
			t.Errorf("%s no longer holds: %s", filepath.Base(file), feature)
		}
		all = append(all, released...)
	}
	switch {
	case *newRelease != "" && !t.Failed():
		need(t, api.Record(filepath.Join(releasesFolder, *newRelease+".txt"), append(api.Packages(pkgs, all), others...)))
	case len(all) == 0:
		t.Errorf("%s holds no release", releasesFolder)
	}
}

func loadPackages(t *testing.T, mode packages.LoadMode, patterns ...string) []*packages.Package {
	t.Helper()
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | mode, Dir: "../.."}, patterns...)
	need(t, err)
	return pkgs
}

func publicPackages(t *testing.T) []*types.Package {
	var paths []string
	for _, pkg := range loadPackages(t, packages.NeedFiles, "./...") {
		if api.Importable(pkg.Name, pkg.PkgPath) {
			paths = append(paths, pkg.PkgPath)
		}
		// go test reuses a result until a file that the test itself has opened changes.
		_, err := os.ReadDir(pkg.Dir)
		need(t, err)
	}
	var public []*types.Package
	for _, pkg := range loadPackages(t, packages.NeedTypes, paths...) {
		if len(pkg.Errors) > 0 {
			t.Fatal(pkg.Errors)
		}
		public = append(public, pkg.Types)
	}
	return public
}

// commandFeatures lists a command's flags, and the commands below it with theirs.
func commandFeatures(cmd *cobra.Command) []string {
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	if !cmd.HasParent() {
		cmd.InitDefaultHelpCmd()
		cmd.InitDefaultCompletionCmd()
	}
	head := "command " + cmd.CommandPath()
	features := []string{head}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		features = append(features, fmt.Sprintf("%s, flag --%s %s = %q", head, f.Name, f.Value.Type(), f.DefValue))
		if f.Shorthand != "" {
			features = append(features, fmt.Sprintf("%s, flag -%s is --%s", head, f.Shorthand, f.Name))
		}
	})
	for _, sub := range cmd.Commands() {
		features = append(features, commandFeatures(sub)...)
	}
	return features
}

// cellFeatures asks an engine for its commands, and tries every package that could be compiled into it.
func cellFeatures(t *testing.T) []string {
	engine := cells.New(cells.Config{Stdout: io.Discard, Stderr: io.Discard})
	defer func() { need(t, engine.Close()) }()
	runs := func(source string) bool {
		_, err := engine.Run(t.Context(), cells.Cell{Source: source})
		return err == nil
	}
	var features []string
	for _, match := range engine.Complete("%", 1).Matches {
		features = append(features, "cell command "+match.Text)
	}
	for _, example := range []string{"?fmt.Println", "fmt.Println?", "!echo hello", "%%time"} {
		if runs(example) {
			features = append(features, "cell command "+example)
		}
	}
	for pkg := range packages.Postorder(loadPackages(t, packages.NeedImports|packages.NeedDeps, "std", "./...")) {
		path := strconv.Quote(pkg.PkgPath)
		if !api.Importable(pkg.Name, pkg.PkgPath) || !runs("import _ "+path) {
			continue
		}
		features = append(features, "cell import "+path)
		if help, _ := engine.Inspect(pkg.Name, len(pkg.Name)); strings.Contains(string(help.Data["text/plain"]), path) {
			features = append(features, fmt.Sprintf("cell import %s, preloaded as %s", path, pkg.Name))
		}
	}
	return features
}
