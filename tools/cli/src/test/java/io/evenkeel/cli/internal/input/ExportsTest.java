package io.evenkeel.cli.internal.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Traces as brokers, servers and databases write them. In the tables, ¶ ends a line and → is a tab.
 */
class ExportsTest {
  private final SampleInputs samples = new SampleInputs();

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
          """
      1700000000,a,1¶1700000001,"b,c",1 ! 2 ! 1 ! a b,c
      ¶a;1700000000;1,5¶b;1700000001;2,5 ! 1 ! 2 ! a b
      1700000000→a,x,y¶1700000001→b,x,y ! 2 ! 1 ! a,x,y b,x,y
      1700000000  a¶1700000001 b ! 2 ! 1 ! a b
      1700000000,"{""u"":""a""}"¶1700000001,"{""u"":""b""}" ! 2.u ! 1 ! a b
      CreateTime:1700000000000→a→"x" y¶CreateTime:1700000001000→null→z ! 2 ! 1 ! a null
      LogAppendTime:1700000000000→Partition:0→Offset:4→NO_HEADERS→k→{"u":{"id":"a"}}¶\
      LogAppendTime:1700000001000→Partition:1→Offset:9→h:1,i:2→k→{"u":{"id":"b"}} ! 6.u.id ! 1 ! a b
      CreateTime:1700000000000:a:{"n":1}¶CreateTime:1700000001000:b:{"n":2} ! 2 ! 1 ! a b
      CreateTime:1700000000000 | a | x¶CreateTime:1700000001000 | b | y¶Processed a total of 2 messages ! 2 ! 1 ! a b
      a,{"n":1,"t":1700000000}¶b,{"n":"},","t":1700000001} ! 1 ! 2.t ! a b
      {"id":"a"}→{"t":1700000000}¶{"id":"b"}→{"t":1700000001} ! id ! t ! a b
      ::1 - - [14/Nov/2023:22:13:20 +0000] "GET / HTTP/1.1" 200 5¶\
      ::2 - al [14/Nov/2023:23:13:21 +0100] "GET /\\"x HTTP/1.1" 304 - ! 6 ! 4 ! 200 304
      ::1 - - [14/Nov/2023:22:13:20 +0000] "GET /" 200 5 "-" "A (X; Y, Z)"¶\
      ::2 - - [14/Nov/2023:22:13:21 +0000] "-" 400 0 "" "B" ! 9 ! 4 ! A (X; Y, Z) B
      """)
  void rowsWithoutAHeaderAreReadByNumber(String text, String key, String time, String keys) {
    List<Long> times = new ArrayList<>();
    List<String> read =
        SampleInputs.read(
            input(text, "--no-header").open(List.of(key, time)),
            rows -> {
              times.add(rows.time(1));
              return rows.text(0);
            });

    assertThat(String.join(" ", read)).isEqualTo(keys);
    assertThat(times).containsExactly(1_700_000_000_000L, 1_700_000_001_000L);
    assertThat(samples.warnings).isEmpty();
  }

  @Test
  void aDashForASizeInALogIsZero() {
    InputFile log = input("::1 - - [14/Nov/2023:22:13:20 +0000] \"GET /\" 304 -");
    assertThat(SampleInputs.read(log.open(List.of("7")), rows -> rows.number(0)))
        .containsExactly(0.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"9,a,1¶8,b,2", "9,a,0¶8,b,1", "9,a,0¶8,b,0"})
  void aNumberNeverMakesARowTheHeader(String text) {
    assertThatThrownBy(() -> cells(input(text), "1")).hasMessageContaining("--no-header");
  }

  @Test
  void aHeaderMayStillHaveNumbersForNames() {
    assertThat(cells(input("0,1¶a,b", "--header-line=1"), "1")).containsExactly("b");
    assertThat(cells(input("city,2024¶a,b"), "2024")).containsExactly("b");
  }

  @Test
  void fixedColumnsStandInTheirOrder() {
    try (RowCursor rows =
        input("a,5,2", "--no-header").openFixed(List.of("key", "cost"), List.of("task", "home"))) {
      assertThat(rows.next()).isTrue();
      assertThat(List.of(rows.text(0), rows.text(1), rows.text(2))).containsExactly("a", "5", "2");
      assertThat(rows.has("home")).isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"→", " ", ",", "|", " - "})
  void aJsonKeyAndItsValueAreOneRow(String separator) {
    String text =
        "{\"id\":7}_{\"id\":7,\"n\":1}¶{\"id\":8}_{\"id\":8,\"n\":2}".replace("_", separator);
    assertThat(cells(input(text), "id")).containsExactly("7", "8");
    assertThat(cells(input(text), "n")).containsExactly("1", "2");
  }

  @Test
  void whiteSpaceInJsonSeparatesNoCells() {
    assertThat(cells(input("  {→\"id\":→{\"n\":1}}¶{\"id\":→{\"n\":2}}"), "id.n"))
        .containsExactly("1", "2");
  }

  @Test
  void rowsThatLackTheKeyHaveAnEmptyOneAndAreCounted() {
    assertThat(cells(input("{\"t\":1}¶{\"key\":\"a\"}¶{}"), "key")).containsExactly("", "a", "");
    assertThat(samples.warnings).singleElement().asString().contains("line 1", "2 of 3 rows");
  }

  @Test
  void aRowThatLacksItsTimeIsRefused() {
    assertThatThrownBy(
            () ->
                SampleInputs.read(
                    input("{\"t\":1700000000}¶{\"n\":1}").open(List.of("t")), rows -> rows.time(0)))
        .hasMessageContaining("line 2: no column 't'");
  }

  @Test
  void aDottedNameReachesIntoJsonInAString() {
    String text =
        """
        {"payload":"{\\"user\\":{\\"id\\":\\"a\\"}}"}
        {"payload":null}
        {"payload":"{not JSON"}
        """;
    assertThat(cells(input(text), "payload.user.id")).containsExactly("a", "", "");
    assertThat(cells(input("n,body¶1,\"{\"\"id\"\":7}\""), "body.id")).containsExactly("7");
  }

  @ParameterizedTest
  @CsvSource({
    "4f626a0104, Avro",
    "04224d186440, lz4",
    "ff060000734e61507059, Snappy",
    "425a6831314159265359, bzip2",
    "4f52430a0600, ORC",
    "00000001020304ff81, binary data"
  })
  void binaryFilesAreNamedAlsoInsideGzip(String hex, String name) throws IOException {
    byte[] bytes = HexFormat.of().parseHex(hex);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(packed)) {
      gzip.write(bytes);
    }
    assertThatThrownBy(() -> cells(samples.input(bytes), "key")).hasMessageContaining(name);
    assertThatThrownBy(() -> cells(samples.input(packed.toByteArray()), "key"))
        .hasMessageContaining(name);
  }

  @Test
  void aHeaderThatStartsLikeABinaryFileIsText() {
    assertThat(cells(input("ORCID,key¶1,a"), "key")).containsExactly("a");
  }

  private InputFile input(String text, String... options) {
    return samples.input(SampleInputs.lines(text).replace('→', '\t'), options);
  }

  private static List<String> cells(InputFile input, String column) {
    return SampleInputs.read(input.open(List.of(column)), rows -> rows.text(0));
  }
}
