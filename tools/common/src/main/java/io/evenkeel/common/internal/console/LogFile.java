package io.evenkeel.common.internal.console;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run's log, created at the first write. When it is full it becomes {@code NAME.1}, replacing
 * the part before it.
 */
public final class LogFile extends OutputStream {
  static final long MAX_BYTES = 10 << 20;
  public static final int KEPT_RUNS = 10;

  private static final Pattern NAME = Pattern.compile("\\d{8}-\\d{6}-(\\d{1,18})\\.log");

  private final Path folder;
  private final long maxBytes;
  private final PrintStream err;
  private @Nullable Path path;
  private @Nullable OutputStream out;
  private long size;
  private boolean rotates = true;
  private @Nullable PrintStream bypass;

  public LogFile(Path folder, long maxBytes, PrintStream err) {
    this.folder = folder;
    this.maxBytes = maxBytes;
    this.err = err;
  }

  public synchronized Optional<Path> path() {
    return Optional.ofNullable(path);
  }

  PrintStream standardError() {
    return err;
  }

  /** From now on, everything goes to this stream instead. */
  synchronized void bypass(PrintStream stream) {
    bypass = stream;
  }

  /** From now on, everything is added to this file instead. */
  public synchronized void continueIn(Path file) throws IOException {
    OutputStream opened =
        Files.newOutputStream(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    close();
    out = opened;
    // A device, a pipe or a link, such as /dev/stdout, must not be renamed when it is full.
    rotates = Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS);
    path = file.toAbsolutePath();
    size = Files.size(file);
  }

  @Override
  public void write(int b) {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) {
    if (bypass != null) {
      bypass.write(bytes, offset, length);
      return;
    }
    try {
      withRoom().write(bytes, offset, length);
      size += length;
    } catch (IOException e) {
      // The work matters more than its log.
      err.println(
          "warning: no log, because of "
              + Objects.requireNonNullElse(path, folder)
              + ": "
              + TerminalText.reason(e)
              + "; set XDG_STATE_HOME, or use --verbose");
      out = OutputStream.nullOutputStream();
      path = null;
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (out != null) {
      out.close();
    }
  }

  private OutputStream withRoom() throws IOException {
    if (out == null) {
      Files.createDirectories(folder);
      deleteOldRuns();
      String now =
          DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss").format(LocalDateTime.now(ZoneOffset.UTC));
      path = folder.resolve(now + "-" + ProcessHandle.current().pid() + ".log");
      out = Files.newOutputStream(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } else if (path != null && rotates && size >= maxBytes) {
      out.close();
      Files.move(path, earlierPart(path), StandardCopyOption.REPLACE_EXISTING);
      out = Files.newOutputStream(path);
      size = 0;
    }
    return out;
  }

  private void deleteOldRuns() throws IOException {
    List<Path> ended;
    try (Stream<Path> files = Files.list(folder)) {
      ended = files.filter(LogFile::isOfEndedRun).sorted(Comparator.reverseOrder()).toList();
    }
    for (Path old : ended.stream().skip(KEPT_RUNS - 1).toList()) {
      Files.deleteIfExists(earlierPart(old));
      Files.deleteIfExists(old);
    }
  }

  private static boolean isOfEndedRun(Path file) {
    Matcher name = NAME.matcher(file.getFileName().toString());
    return name.matches() && ProcessHandle.of(Long.parseLong(name.group(1))).isEmpty();
  }

  private static Path earlierPart(Path log) {
    return log.resolveSibling(log.getFileName() + ".1");
  }
}
