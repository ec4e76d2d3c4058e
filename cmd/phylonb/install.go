package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/phylonb/phylonb/install"
)

func installCommand() *cobra.Command {
	return withDataDir(&cobra.Command{
		Use:   "install",
		Short: "Register the kernel with Jupyter",
		Long: `Register the kernel with Jupyter, JupyterHub and VS Code. No Python is needed.

The kernel is a copy of this program, so install again after an upgrade.`,
		Example: `  phylonb install                            for you
  sudo phylonb install --prefix /usr/local   for every user of this machine`,
	}, func(dataDir string) error {
		_, err := register(dataDir)
		return err
	})
}

// register installs the kernel, and returns its folder.
func register(dataDir string) (string, error) {
	program, err := os.Executable()
	if err != nil {
		return "", err
	}
	dir, err := install.Kernel(dataDir, program)
	if err != nil {
		return "", fmt.Errorf("cannot install the kernel: %w", err)
	}
	fmt.Printf("Installed the kernel \"Go (phylonb)\" in %s\n", dir)
	damaged := filepath.Join(dir, "kernel.json.damaged")
	if _, err := os.Stat(damaged); err == nil {
		fmt.Printf("An earlier kernel.json was not valid JSON. Its settings are not in use, and are kept in %s\n", damaged)
	}
	return dir, nil
}

func uninstallCommand() *cobra.Command {
	return withDataDir(&cobra.Command{
		Use:   "uninstall",
		Short: "Remove the kernel from Jupyter",
		Long:  "Remove the kernel from Jupyter. Give the flag that it was installed with. No notebook is touched.",
	}, func(dataDir string) error {
		dir, err := install.Remove(dataDir)
		switch {
		case errors.Is(err, install.ErrNotInstalled):
			fmt.Printf("Nothing to remove: %v\n", err)
		case err != nil:
			return err
		default:
			fmt.Printf("Removed the kernel from %s\n", dir)
		}
		return nil
	})
}

// withDataDir makes cmd act on the Jupyter data folder that its flags choose.
func withDataDir(cmd *cobra.Command, act func(dataDir string) error) *cobra.Command {
	cmd.Flags().Bool("user", false, "in your own Jupyter folder (the default)")
	environment := cmd.Flags().Bool("sys-prefix", false, "in the active virtual or conda environment")
	prefix := cmd.Flags().String("prefix", "", "in `DIR`/share/jupyter")
	cmd.MarkFlagsMutuallyExclusive("user", "sys-prefix", "prefix")
	cmd.Args = expect(cobra.NoArgs)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		find := install.UserDir
		switch {
		case *prefix != "":
			return act(install.PrefixDir(*prefix))
		case cmd.Flags().Changed("prefix"):
			return errors.New("--prefix needs a folder")
		case *environment:
			find = install.EnvironmentDir
		}
		dataDir, err := find()
		if err != nil {
			return err
		}
		return act(dataDir)
	}
	return cmd
}
