package io.evenkeel.cli.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.common.internal.console.UsageException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InputTest {
  private static final String CLEAN = "key,unit cost\n007,1.5\nZürich,2000\n";
  private static final List<String> EXPECTED = List.of("007=1.5", "Zürich=2000.0");

  private final SampleInputs samples = new SampleInputs();

  @ParameterizedTest
  @ValueSource(
      strings = {
        CLEAN,
        "key,unit cost\r\n007,1.5\r\nZürich,2000",
        "key,unit cost\r007,1.5\rZürich,2000\r",
        "\n\nkey,unit cost\n\n007,1.5\n,\n  \nZürich,2000\n\n\032",
        "Costs, by city\n\n KEY ,Unit_Cost\n007,1.5\nZürich,2000\n",
        "The 12\" report,\nkey,unit cost\n007,1.5\nZürich,2000\n",
        "# From: x, y\nkey,unit cost,\n007,1.5,\nZürich,2000,\n",
        "key;unit cost\n007;1,5\nZürich;2.000\n",
        "sep=:\nkey:unit cost\n007:1.5\nZürich:2 000\n",
        "unit cost\tkey\n1.5\t007\n2e3\tZürich\n",
        "\"key\",\"unit\ncost\"\n\"007\",\"1.5\"\n\"Zürich\",\"2,000\"\n",
        "unit cost, key\n1.5, 007\n2000, \"Zürich\"\n",
        "{\"key\":\"007\",\"unit cost\":1.5,\"x\":[{}]}\n\n{\"unitCost\":\"2000\",\"Key\":\"Zürich\"}",
        "[\n{\"key\":\"007\",\"unit cost\":1.5},\n{\"key\":\"Zürich\",\"unit cost\":2000}\n]"
      })
  void everyLayoutGivesTheCleanFilesRows(String text) {
    assertThat(costs(samples.input(text))).isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void byteOrderMarkNamesTheEncoding(Charset charset) {
    assertThat(costs(samples.input(("\ufeff" + CLEAN).getBytes(charset)))).isEqualTo(EXPECTED);
    assertThat(samples.warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "windows-1252"})
  void unmarkedEncodingIsFound(Charset charset) {
    assertThat(costs(samples.input(CLEAN.getBytes(charset)))).isEqualTo(EXPECTED);
  }

  @Test
  void windows1252IsFoundLateAndSaid() {
    byte[] bytes = ("key\n" + "a\n".repeat(100_000) + "5€").getBytes(Charset.forName("cp1252"));
    assertThat(SampleInputs.keys(samples.input(bytes))).hasSize(100_001).endsWith("5€");
    assertThat(samples.warnings).singleElement().asString().contains("line 100002", "--encoding");
  }

  @Test
  void namedEncodingIsUsed() {
    byte[] bytes = "key\nключ\n".getBytes(Charset.forName("windows-1251"));
    assertThat(SampleInputs.keys(samples.input(bytes, "--encoding=windows-1251")))
        .containsExactly("ключ");
  }

  @ParameterizedTest
  @CsvSource({"key¶é¶?¶, 3", "key¶?¶é¶, 2"})
  void strayByteInUtf8IsRefused(String text, int line) {
    byte[] bytes = SampleInputs.lines(text).getBytes(UTF_8);
    bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf('?')] = (byte) 0xe9;
    assertRefused(samples.input(bytes), "line " + line, "--encoding");
  }

  @Test
  void gzipIsUnpackedToItsLastMemberAndMustBeWhole(@TempDir Path folder) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    for (String part : List.of(CLEAN.substring(0, 20), CLEAN.substring(20))) {
      try (OutputStream gzip = new GZIPOutputStream(packed)) {
        gzip.write(part.getBytes(UTF_8));
      }
    }
    InputFile file = samples.file(Files.write(folder.resolve("a.csv.gz"), packed.toByteArray()));
    assertThat(costs(file)).isEqualTo(EXPECTED);

    assertRefused(
        samples.input(Arrays.copyOf(packed.toByteArray(), packed.size() - 9)), "cut short");
  }

  @Test
  void standardInputCanBeRepeatedEvenAfterAPartialRead() {
    try (InputFile input = samples.input("key\n" + "abc\n".repeat(50_000)).repeatable()) {
      input.open(List.of("key")).close();
      assertThat(SampleInputs.keys(input)).hasSize(50_000).isEqualTo(SampleInputs.keys(input));
    }
  }

  @Test
  void keysStayAsWritten() {
    assertThat(SampleInputs.keys(samples.input("key\n007\n1.0\n1e3\n a \n#b\n\"\"\nNULL\n")))
        .containsExactly("007", "1.0", "1e3", " a ", "#b", "", "NULL");
    assertThat(SampleInputs.keys(samples.input("{\"key\":1.50}\n{\"key\":true}\n{\"key\":null}")))
        .containsExactly("1.50", "true", "");
    assertThat(SampleInputs.keys(samples.input("key\tn\n\"a\" b\t1\n", "--no-quotes")))
        .containsExactly("\"a\" b");
  }

  @Test
  void severalColumnsMakeOneKeyAndOptionalOnesMayBeAbsent() {
    List<String> names = InputFile.columnNames("b, a");
    try (RowCursor rows = samples.input("a,b,c\n1,2,3\n").open(names, List.of("c", "d"))) {
      assertThat(rows.next()).isTrue();
      assertThat(rows.key(rows.columns(names))).isEqualTo(List.of("2", "1"));
      assertThat(rows.has("c")).isTrue();
      assertThat(rows.has("d")).isFalse();
    }
  }

  @Test
  void nestedJsonFieldsHaveDottedNames() {
    RowCursor rows = samples.input("{\"user\":{\"id\":7},\"id\":1}").openText("user.id");
    assertThat(SampleInputs.read(rows, row -> row.text(0))).containsExactly("7");
  }

  @Test
  void textIsReadLineByLineWhateverItHolds() {
    RowCursor rows = samples.input("\ufeff{\"a\", b\r\n\r\n\"open;\tx").openText(null);
    assertThat(SampleInputs.read(rows, row -> row.line() + ":" + row.text(0)))
        .containsExactly("1:{\"a\", b", "3:\"open;\tx");
  }

  @Test
  void headerLineSettlesATitleAsWideAsTheHeader() {
    assertRefused(samples.input("Cities\nkey\na\n"), "--header-line");
    assertThat(SampleInputs.keys(samples.input("Cities\nkey\na\n", "--header-line=2")))
        .containsExactly("a");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                         | there is no header
          Title¶¶a;b¶1;2¶            | line 3: no column 'key'; the columns are 'a', 'b'
          a,b¶key,2¶                 | line 1: no column 'key'; the columns are 'a', 'b'
          key,key¶1,2¶               | line 1: 2 columns are called 'key'
          T¶¶key,n¶"a¶b",1¶c,d,2¶    | line 6: the row has 3 cells and the header 2
          n,key¶1,a¶2¶               | line 3: the row has 1 cell and the header 2
          key,n¶a,1¶"b,2¶c,3¶        | line 3: a quote is never closed
          key, n¶a, 1¶b, "2¶c, 3¶    | line 3: a quote is never closed
          key,n¶"a"b,1¶              | line 2: text follows a closing quote
          {"id":1}¶{"id":1}          | line 1: no column 'key'; the columns are 'id'
          {"key":1}¶{"key":¶         | line 2: not valid JSON
          {"key":1}¶7                | line 2: a row must be a JSON object
          {"key":[1]}                | line 1: 'key' holds an object or array
          PAR1                       | a Parquet file
          """)
  void brokenInputIsRefusedWithItsLine(String text, String message) {
    assertRefused(samples.input(SampleInputs.lines(text)), "standard input", message);
  }

  @Test
  void missingFileIsNamed(@TempDir Path folder) {
    assertThatThrownBy(() -> samples.file(folder.resolve("absent.csv")))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("absent.csv: no such file");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                       | x
          key¶                     | x
          key¶                     | ,
          key¶"                    | ¶
          key, n¶"                 | x
          {"key":1}¶{"key":"       | x
          {"key":1}¶{"other":"     | x
          {"key":1}¶{"other":[     | 1,
          """)
  void rowWithoutEndIsRefused(String start, String repeated) {
    byte[] unit = SampleInputs.lines(repeated).getBytes(UTF_8);
    InputStream endless =
        new InputStream() {
          private long count;

          @Override
          public int read() {
            assertThat(count < 1_000_000).as("stopped reading soon").isTrue();
            return unit[(int) (count++ % unit.length)];
          }
        };
    InputStream head = new ByteArrayInputStream(SampleInputs.lines(start).getBytes(UTF_8));
    assertRefused(
        samples.input(new SequenceInputStream(head, endless), "--max-row=1000"),
        "longer than 1000 characters");
  }

  @Test
  void csvSpectrumReadsAsItsJsonSays() throws IOException {
    Path spectrum = CliRun.sharedData("csv-spectrum");
    String[] names = spectrum.resolve("csvs").toFile().list();
    assertThat(names).isNotEmpty();
    for (String name : names) {
      ObjectMapper json = new ObjectMapper();
      JsonNode expected =
          json.readTree(spectrum.resolve("json").resolve(name.replace(".csv", ".json")).toFile());
      List<String> columns = expected.get(0).properties().stream().map(Map.Entry::getKey).toList();
      List<Map<String, String>> read =
          SampleInputs.read(
              samples.file(spectrum.resolve("csvs").resolve(name)).open(columns),
              rows ->
                  columns.stream()
                      .collect(Collectors.toMap(c -> c, c -> rows.text(rows.column(c)))));
      assertThat(json.<JsonNode>valueToTree(read)).as(name).isEqualTo(expected);
    }
  }

  private static List<String> costs(InputFile input) {
    return SampleInputs.read(
        input.open(List.of("key", "unit cost")), rows -> rows.text(0) + "=" + rows.number(1));
  }

  private static void assertRefused(InputFile input, String... fragments) {
    assertThatThrownBy(() -> SampleInputs.keys(input))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll(fragments);
  }
}
