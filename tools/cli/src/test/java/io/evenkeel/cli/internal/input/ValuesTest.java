package io.evenkeel.cli.internal.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.common.internal.console.UsageException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  private final SampleInputs samples = new SampleInputs();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          , | 1.234                |                 | 1.234
          , | 1,234.5              |                 | 1234.5
          , | 1,234¶2,000,000      |                 | 1234
          , | 1,234                | --decimal=comma | 1.234
          ; | 1,234                |                 | 1.234
          ; | 1.234¶7¶0,5          |                 | 1234
          ; | 1.234¶0.5            |                 | 1.234
          ; | 1.234                | --decimal=point | 1.234
          ; | 1 234,5              |                 | 1234.5
          ; | 1,5E+03              |                 | 1500
          , | １２                 |                 | 12
          , | 12345678901234567890 |                 | 1.2345678901234567e19
          """)
  void numbersAreReadAsTheFileMeansThem(char delimiter, String cells, String option, double first) {
    assertThat(SampleInputs.read(rows(delimiter, cells, option), rows -> rows.number(0)))
        .startsWith(first);
  }

  @Test
  void decimalsAreRoundedAsJavaRoundsThem() {
    Random random = new Random(1);
    List<String> cells =
        Stream.generate(() -> random.nextInt(1_000_000) + "." + random.nextInt(100_000_000))
            .limit(2000)
            .toList();
    assertThat(SampleInputs.read(rows(',', String.join("¶", cells), null), rows -> rows.number(0)))
        .isEqualTo(cells.stream().map(Double::valueOf).toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          , | 1¶-2    | line 3: v '-2' is negative
          , | NaN     | line 2: v 'NaN' is not a number
          , | 1d      | is not a number
          , | 10²     | is not a number
          , | 1e999   | is too large
          , | 1¶¶2    | line 3: v '' is empty
          , | 1,234   | --decimal
          ; | 1.234¶5 | --decimal
          ; | 1,5¶2.5 | line 3: v '2.5' does not fit the decimal comma
          """)
  void badOrAmbiguousNumberIsRefused(char delimiter, String cells, String message) {
    assertRefused(rows(delimiter, cells, null), rows -> rows.number(0), message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"3", "-1", "1.5"})
  void indexOutOfRangeIsRefused(String cell) {
    assertRefused(rows(',', "2¶" + cell, null), rows -> rows.index(0, 3), "line 3", "from 0 to 2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2024-01-31T13:45:00Z",
        "2024-01-31 13:45:00.000000",
        "2024-01-31 13:45",
        "2024-01-31T19:15:00+05:30",
        "2024-01-31T08:45:00-0500",
        "2024-01-31 14:45:00+01",
        "2024-01-31T14:45+01:00[Europe/Paris]",
        "2024-01-31 13:45:00,000 UTC",
        "2024/1/31 13:45",
        "31.01.2024 13:45",
        "1/31/24 1:45 PM",
        "31-Jan-2024 13:45",
        "January 31st, 2024 at 1:45 p.m.",
        "Wed, 31 Jan 2024 08:45:00 EST",
        "Wed Jan 31 13:45:00 +0000 2024",
        "31/Jan/2024:06:45:00 -0700",
        "20240131134500",
        "20240131T134500Z",
        "1706708700",
        "1706708700.0",
        "1706708700000",
        "1706708700000000",
        "1706708700000000000"
      })
  void everySpellingGivesTheSameTime(String cell) {
    assertThat(times(cell, null)).containsExactly(Instant.parse("2024-01-31T13:45:00Z"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          01/02/2024¶02/02/2024¶13/02/2024 |                   | 2024-02-01T00:00:00Z
          01/02/2024 9:00¶01/13/2024 9:00  |                   | 2024-01-02T09:00:00Z
          01/02/2024                       | --date-order=dmy  | 2024-02-01T00:00:00Z
          24-01-02                         | --date-order=ymd  | 2024-01-02T00:00:00Z
          20240131                         |                   | 2024-01-31T00:00:00Z
          2024-01-31T00:00:00.25Z          |                   | 2024-01-31T00:00:00.250Z
          45322.5                          | --time-unit=excel | 2024-01-31T12:00:00Z
          1500                             | --time-unit=ms    | 1970-01-01T00:00:01.500Z
          12                               |                   | 1970-01-01T00:00:12Z
          """)
  void laterRowsOrAnOptionSettleATime(String cells, String option, Instant first) {
    assertThat(times(cells, option)).startsWith(first).hasSize(cells.split("¶").length);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          01/02/2024¶03/02/2024    | line 2: v '01/02/2024' could have the day or the month first
          13/01/2024¶01/13/2024    | line 3: v '01/13/2024' does not have the day first
          24-01-02                 | --date-order
          45322                    | --time-unit
          1706708700¶1706708700000 | --time-unit
          2023-02-29               | is not a date and time that exists
          2024-01-31 25:00:00      | is not a date and time that exists
          2024-01-31 10:00 XYZ     | is not a time
          1/31/24 9:00¶1/31/24 9:60 | is not a date and time that exists
          yesterday                | is not a time
          """)
  void badOrAmbiguousTimeIsRefused(String cells, String message) {
    assertRefused(rows(',', cells, null), rows -> rows.time(0), message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"dd.MM.yyyy HH:mm:ss,SSSSSS", "M/d/yy h:mm:ss.SSS a", "d MMM yyyy H:mm:ss.SSS Z"})
  void timesWithinOneHourAreEachReadExactly(String pattern) {
    DateTimeFormatter format =
        DateTimeFormatter.ofPattern(pattern, Locale.US).withZone(ZoneOffset.UTC);
    List<Instant> expected =
        Stream.iterate(Instant.parse("2024-01-31T00:00:00Z"), time -> time.plusMillis(217_003))
            .limit(500)
            .toList();
    String cells = expected.stream().map(format::format).collect(Collectors.joining("¶"));
    assertThat(times(cells, null)).isEqualTo(expected);
  }

  private List<Instant> times(String cells, String option) {
    return SampleInputs.read(rows(',', cells, option), rows -> Instant.ofEpochMilli(rows.time(0)));
  }

  private RowCursor rows(char delimiter, String cells, String option) {
    String text =
        Arrays.stream(("v¶" + cells).split("¶"))
            .map(cell -> '"' + cell + '"' + delimiter + "x\n")
            .collect(Collectors.joining());
    return samples.input(text, Stream.ofNullable(option).toArray(String[]::new)).open(List.of("v"));
  }

  private static void assertRefused(
      RowCursor rows, Function<RowCursor, ?> value, String... fragments) {
    assertThatThrownBy(() -> SampleInputs.read(rows, value))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll(fragments);
  }
}
