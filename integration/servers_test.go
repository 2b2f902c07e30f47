//go:build integration

package integration

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"testing"

	"dilton/internal/gopher"
	"dilton/internal/testenv"
)

// site is a directory that one of Debian's Gopher servers publishes.
type site struct {
	t    *testing.T
	dir  string
	root gopher.URL
	// space is how its menus spell a space in a file name.
	space string
}

func listenForSite(t *testing.T, ip string) (site, *net.TCPListener) {
	t.Helper()
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.ParseIP(ip)})
	must(t, err)
	port := listener.Addr().(*net.TCPAddr).AddrPort().Port()
	s := site{t, t.TempDir(), gopher.URL{Host: ip, Port: port, Type: gopher.TypeMenu}, " "}
	must(t, os.Chmod(s.dir, 0o755))
	return s, listener
}

func (s site) url(kind gopher.Type, selector string) gopher.URL {
	return gopher.URL{Host: s.root.Host, Port: s.root.Port, Type: kind, Selector: selector}
}

// put makes a file readable by all whatever the umask, or it is not served.
func (s site) put(selector, content string) (path string) {
	s.t.Helper()
	path = filepath.Join(s.dir, selector)
	must(s.t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(s.t, os.Chmod(filepath.Dir(path), 0o755))
	must(s.t, os.WriteFile(path, []byte(content), 0o644))
	must(s.t, os.Chmod(path, 0o644))
	return path
}

// startGophernicus plays inetd. It calls admit before each connection is served.
func startGophernicus(t *testing.T, ip string, admit func()) site {
	t.Helper()
	program := testenv.Program(t, "gophernicus")
	s, listener := listenForSite(t, ip)
	s.space = "#040"
	// It may run as root, and uses no syslog, shared memory, scripts or home directories.
	args := []string{"-h", ip, "-p", fmt.Sprint(s.root.Port), "-r", s.dir, "-nr", "-ns", "-nm", "-nv", "-nx", "-nu"}
	var serving sync.WaitGroup
	serving.Go(func() {
		for {
			conn, err := listener.AcceptTCP()
			if err != nil {
				return
			}
			serving.Go(func() {
				admit()
				if err := spawnOn(t.Context(), conn, program, args); err != nil && t.Context().Err() == nil {
					t.Errorf("gophernicus: %v", err)
				}
			})
		}
	})
	t.Cleanup(func() {
		listener.Close()
		serving.Wait()
	})
	return s
}

func spawnOn(ctx context.Context, conn *net.TCPConn, program string, args []string) error {
	defer conn.Close()
	socket, err := conn.File()
	if err != nil {
		return err
	}
	defer socket.Close()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdin, cmd.Stdout = socket, socket
	if err := cmd.Start(); err != nil {
		return err
	}
	_ = cmd.Wait() // it answers "not found" with a status of 1
	return nil
}

// startPygopherd runs it with Debian's settings, less those that need root.
func startPygopherd(t *testing.T, ip string) site {
	t.Helper()
	program, home := testenv.Program(t, "pygopherd"), t.TempDir()
	settings, err := os.ReadFile(testenv.File(t, "/etc/pygopherd/pygopherd.conf"))
	must(t, err)
	s, listener := listenForSite(t, ip)
	for key, value := range map[string]string{
		"port": fmt.Sprintf("%d\ninterface = %s\nservername = %[2]s", s.root.Port, ip),
		"root": s.dir, "pidfile": filepath.Join(home, "pid"),
		"usechroot": "no", "logmethod": "none", "servertype": "ThreadingTCPServer",
	} {
		settings = regexp.MustCompile(`(?m)^`+key+` = .*`).ReplaceAllLiteral(settings, []byte(key+" = "+value))
	}
	settings = regexp.MustCompile(`(?m)^set[ug]id = .*`).ReplaceAll(settings, nil)
	config := filepath.Join(home, "pygopherd.conf")
	must(t, os.WriteFile(config, settings, 0o644))

	listener.Close()
	p := startProcess(t, program, config)
	eventually(t, "pygopherd answers", func() bool {
		if p.ended() {
			t.Fatalf("pygopherd has ended: %s", p)
		}
		_, err := askGopher(s.root.Address(), "/ready")
		return err == nil
	})
	return s
}
