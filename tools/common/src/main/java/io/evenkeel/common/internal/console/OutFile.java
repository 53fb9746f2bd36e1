package io.evenkeel.common.internal.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A file that a command writes when its work is done. It is written beside its place and then moved
 * there, so a failure leaves an earlier file whole.
 */
public final class OutFile {
  /** Writes a file's whole content. */
  public interface Content {
    void writeTo(Writer writer) throws IOException;
  }

  /** Takes one row at a time: a string, number, boolean, list or null for each column. */
  public interface RowSink {
    void add(@Nullable Object... cells);
  }

  private final Path named;
  private final Path target;

  private OutFile(Path named, Path target) {
    this.named = named;
    this.target = target;
  }

  /**
   * Checks, before the work starts, that the file can be written and is none of the inputs.
   *
   * @param inputs file names as the user gave them; nulls are ignored
   */
  public static OutFile check(Path path, @Nullable String... inputs) {
    if (path.toString().equals("-")) {
      throw new UsageException("cannot write to '-': name a file");
    } else if (Files.isDirectory(path)) {
      throw new UsageException("cannot write " + path + ": it is a folder");
    }
    try {
      if (Files.exists(path) && !Files.isWritable(path)) {
        throw new AccessDeniedException(path.toString());
      } else if (isDevice(path)) {
        return new OutFile(path, path);
      }
      Path target = Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
      for (String input : inputs) {
        if (input != null && isSame(target, Path.of(input.equals("-") ? "/dev/stdin" : input))) {
          throw new UsageException("cannot write " + path + ": it is the input");
        }
      }
      Files.delete(createBeside(target));
      return new OutFile(path, target);
    } catch (IOException e) {
      throw new UsageException("cannot write " + path + ": " + TerminalText.reason(e), e);
    }
  }

  /** Writes JSON Lines, or a table if the file's name ends in {@code .csv} or {@code .tsv}. */
  public void writeRows(List<String> columns, Consumer<RowSink> rows) {
    String name = named.toString().toLowerCase(Locale.ROOT);
    if (name.endsWith(".csv") || name.endsWith(".tsv")) {
      write(writer -> RowFormats.table(writer, name.endsWith(".csv") ? ',' : '\t', columns, rows));
    } else {
      write(writer -> RowFormats.jsonLines(writer, columns, rows));
    }
  }

  /** Writes any text, as UTF-8. */
  public void write(Content content) {
    try {
      if (isDevice(target)) {
        write(target, content);
      } else {
        replace(content);
      }
    } catch (IOException e) {
      throw failure(e);
    } catch (UncheckedIOException e) {
      throw failure(Objects.requireNonNull(e.getCause()));
    }
  }

  private void replace(Content content) throws IOException {
    Path partial = createBeside(target);
    // Ctrl-C skips the finally block.
    partial.toFile().deleteOnExit();
    try {
      PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
      if (old != null && Files.exists(target)) {
        Files.setPosixFilePermissions(partial, old.readAttributes().permissions());
      }
      write(partial, content);
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private static void write(Path path, Content content) throws IOException {
    try (Writer writer =
        new BufferedWriter(new OutputStreamWriter(Files.newOutputStream(path), UTF_8), 1 << 16)) {
      content.writeTo(writer);
    }
  }

  private FailureException failure(IOException cause) {
    return new FailureException("cannot write " + named + ": " + TerminalText.reason(cause), cause);
  }

  private static Path createBeside(Path target) throws IOException {
    return Files.createFile(target.resolveSibling(".evenkeel-" + UUID.randomUUID() + ".partial"));
  }

  /** A pipe, or something like /dev/null, must be written to and not replaced. */
  private static boolean isDevice(Path path) {
    return Files.exists(path) && !Files.isRegularFile(path);
  }

  private static boolean isSame(Path one, Path other) throws IOException {
    return Files.exists(one) && Files.exists(other) && Files.isSameFile(one, other);
  }

  @Override
  public String toString() {
    return named.toString();
  }
}
