package io.evenkeel.cli.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import picocli.CommandLine;

/** Inputs made from text, read as standard input. */
final class SampleInputs {
  final List<String> warnings = new ArrayList<>();

  InputFile input(String text, String... options) {
    return input(text.getBytes(UTF_8), options);
  }

  InputFile input(byte[] bytes, String... options) {
    return input(new ByteArrayInputStream(bytes), options);
  }

  InputFile input(InputStream in, String... options) {
    InputOptions parsed = new InputOptions();
    new CommandLine(parsed).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(options);
    return parsed.file("-", in, warnings::add);
  }

  InputFile file(Path path) {
    return new InputOptions().file(path.toString(), InputStream.nullInputStream(), warnings::add);
  }

  static <T> List<T> read(RowCursor opened, Function<RowCursor, T> value) {
    try (RowCursor rows = opened) {
      List<T> values = new ArrayList<>();
      while (rows.next()) {
        values.add(value.apply(rows));
      }
      return values;
    }
  }

  static List<String> keys(InputFile input) {
    return read(input.open(List.of("key")), rows -> rows.text(0));
  }

  /** For table-driven tests, where a line end has to fit in a cell. */
  static String lines(String text) {
    return text.replace("¶", "\n");
  }
}
