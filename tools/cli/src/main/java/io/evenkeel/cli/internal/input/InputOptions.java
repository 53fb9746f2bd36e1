package io.evenkeel.cli.internal.input;

import io.evenkeel.common.internal.console.StandardStreams;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** The mixin that opens a command's input, with the options that settle what a file leaves open. */
public final class InputOptions {
  static final int DEFAULT_MAX_ROW = 1_000_000;
  private static final int LARGEST_MAX_ROW = 500_000_000;

  enum Format {
    CSV,
    TSV,
    JSONL,
    TEXT
  }

  enum DateOrder {
    DMY,
    MDY,
    YMD
  }

  enum Decimal {
    POINT,
    COMMA
  }

  enum NumericTime {
    S,
    MS,
    US,
    NS,
    EXCEL
  }

  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec command;

  @Option(
      names = "--format",
      order = 200,
      paramLabel = "NAME",
      description = "csv, tsv, jsonl or text (default: from the file's name and content).")
  @Nullable Format format;

  @Option(
      names = "--delimiter",
      order = 201,
      paramLabel = "CHAR",
      converter = Delimiter.class,
      description = "A character, 'tab' or 'space' (default: from the first lines).")
  @Nullable Character delimiter;

  @Option(
      names = "--no-quotes",
      order = 202,
      description = "Quotation marks in a table are ordinary characters.")
  boolean noQuotes;

  @Option(
      names = "--header-line",
      order = 203,
      paramLabel = "N",
      description = "The line with the columns' names (default: the first that has them).")
  @Nullable Integer headerLine;

  @Option(
      names = "--no-header",
      order = 204,
      description = "The table has no header; its columns are named by number, from 1.")
  boolean noHeader;

  @Option(
      names = "--encoding",
      order = 205,
      paramLabel = "NAME",
      converter = Encoding.class,
      description = "Such as windows-1251 (default: UTF-8, UTF-16 or Windows-1252, as found).")
  @Nullable Charset encoding;

  @Option(
      names = "--decimal",
      order = 206,
      paramLabel = "MARK",
      description = "point or comma (default: from the numbers).")
  @Nullable Decimal decimal;

  @Option(
      names = "--date-order",
      order = 207,
      paramLabel = "ORDER",
      description = "dmy, mdy or ymd, for dates like 01/02/2024 (default: from the dates).")
  @Nullable DateOrder dateOrder;

  @Option(
      names = "--time-unit",
      order = 208,
      paramLabel = "UNIT",
      description = "s, ms, us, ns or excel, for times that are numbers (default: by their size).")
  @Nullable NumericTime timeUnit;

  @Option(
      names = "--max-row",
      order = 209,
      paramLabel = "CHARS",
      description = "Refuse a longer row (default: ${DEFAULT-VALUE}).")
  int maxRow = DEFAULT_MAX_ROW;

  /** A file, or standard input for {@code -}. Nothing is read until it is opened. */
  public InputFile file(String name) {
    StandardStreams streams = StandardStreams.of(Objects.requireNonNull(command));
    return file(name, streams.in(), streams::warn);
  }

  public InputFile file(String name, InputStream standardInput, Consumer<String> warnings) {
    if (maxRow < 1 || maxRow > LARGEST_MAX_ROW) {
      throw new UsageException("--max-row must be from 1 to " + LARGEST_MAX_ROW + ": " + maxRow);
    } else if (headerLine != null && (headerLine < 1 || headerLine > LeadingLines.MAX_LINES)) {
      throw new UsageException(
          "--header-line must be from 1 to " + LeadingLines.MAX_LINES + ": " + headerLine);
    } else if (noHeader && headerLine != null) {
      throw new UsageException("give either --no-header or --header-line");
    }
    return new InputFile(new InputOrigin(name, standardInput, warnings), this);
  }

  String rowTooLong() {
    return "the row is longer than " + maxRow + " characters; --max-row raises the limit";
  }

  static final class Delimiter implements ITypeConverter<Character> {
    @Override
    public Character convert(String text) {
      String character =
          switch (text.toLowerCase(Locale.ROOT)) {
            case "tab", "\\t" -> "\t";
            case "space" -> " ";
            default -> text;
          };
      if (character.length() != 1 || "\"\r\n".contains(character)) {
        throw new TypeConversionException(
            TerminalText.quote(text)
                + " is not 'tab', 'space' or one character other than a quote");
      }
      return character.charAt(0);
    }
  }

  static final class Encoding implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String text) {
      try {
        return Charset.forName(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(
            TerminalText.quote(text)
                + " is not an encoding such as utf-8, windows-1251 or shift_jis");
      }
    }
  }
}
