package io.evenkeel.bridge.postgres;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A server of the installed PostgreSQL on loopback, whose data last until it is closed. */
public final class LocalPostgres implements AutoCloseable {
  private final Path programs = programs();
  private final Path folder = Files.createTempDirectory("evenkeel-postgres");
  private final Thread atExit = new Thread(this::discard);
  private final int port;
  private boolean running;

  public LocalPostgres() throws IOException {
    this(freePort());
  }

  public LocalPostgres(int port) throws IOException {
    this.port = port;
    Runtime.getRuntime().addShutdownHook(atExit);
    run(
        "initdb",
        "--auth=trust",
        "--username=postgres",
        "--encoding=UTF8",
        "--no-locale",
        "--no-sync");
    start();
  }

  public String url() {
    return url("postgres");
  }

  public String url(String database) {
    return "jdbc:postgresql://127.0.0.1:%s/%s?user=postgres".formatted(port, database);
  }

  public Connection connect() throws SQLException {
    return DriverManager.getConnection(url());
  }

  /** Starts it again after {@link #stop}, with its data and its port. */
  public synchronized void start() throws IOException {
    run(
        "pg_ctl",
        "start",
        "--wait",
        "-o",
        "-F -h 127.0.0.1 -p %s -k '' -c max_connections=300".formatted(port));
    running = true;
  }

  public synchronized void stop() throws IOException {
    if (running) {
      running = false;
      run("pg_ctl", "stop", "--wait", "--mode=fast");
    }
  }

  @Override
  public void close() {
    if (Runtime.getRuntime().removeShutdownHook(atExit)) {
      discard();
    }
  }

  private void discard() {
    try {
      stop();
      try (Stream<Path> files = Files.walk(folder)) {
        files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void run(String program, String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    if (System.getProperty("user.name").equals("root")) {
      // PostgreSQL refuses to run as root. In a user namespace of its own it is nobody.
      command.addAll(List.of("unshare", "--user"));
    }
    command.add(programs.resolve(program).toString());
    command.addAll(List.of(arguments));
    Path log = folder.resolve("log");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
    builder.environment().put("PGDATA", folder.resolve("data").toString());
    if (builder.start().onExit().join().exitValue() != 0) {
      throw new IOException(command + " failed:\n" + Files.readString(log));
    }
  }

  /** Debian keeps them off the PATH, in a folder for each version. */
  private static Path programs() {
    File[] versions = new File("/usr/lib/postgresql").listFiles();
    return Stream.concat(
            Stream.of(System.getenv("PATH").split(File.pathSeparator)).map(Path::of),
            Stream.ofNullable(versions)
                .flatMap(Stream::of)
                .sorted(Comparator.reverseOrder())
                .map(version -> version.toPath().resolve("bin")))
        .filter(place -> Files.isExecutable(place.resolve("initdb")))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "This test needs PostgreSQL: install it, with initdb on the PATH or under"
                        + " /usr/lib/postgresql"));
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
