package io.evenkeel.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.OutFile;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutFileTest {
  private static final List<String> COLUMNS = List.of("key", "value");

  @TempDir Path folder;

  @Test
  void jsonLinesKeepKeysAsTheyAre() {
    Path path = folder.resolve("out.jsonl");
    OutFile.check(path)
        .writeRows(
            COLUMNS,
            rows -> {
              rows.add("=é\n007", 3L);
              rows.add(List.of("a", "b"), 0.5);
            });
    assertThat(path)
        .usingCharset(UTF_8)
        .hasContent("{\"key\":\"=é\\n007\",\"value\":3}\n{\"key\":[\"a\",\"b\"],\"value\":0.5}\n");
  }

  @Test
  void csvKeysCannotBecomeFormulas() {
    Path path = folder.resolve("out.CSV");
    List<String> keys = List.of("=1+1", "+1", "-1", "@a", " =1", "a;=1", "plain");
    OutFile.check(path).writeRows(COLUMNS, rows -> keys.forEach(key -> rows.add(key, -1)));
    assertThat(path)
        .hasContent(
            "key,value\n'=1+1,-1\n'+1,-1\n'-1,-1\n'@a,-1\n' =1,-1\n\"a;=1\",-1\nplain,-1\n");
  }

  @Test
  void failureLeavesTheEarlierFileAndNothingElse() throws IOException {
    Path path = Files.writeString(folder.resolve("out.jsonl"), "earlier");
    OutFile out = OutFile.check(path);
    assertThatThrownBy(
            () ->
                out.write(
                    writer -> {
                      writer.write("half");
                      throw new IOException("disk full");
                    }))
        .isInstanceOf(FailureException.class)
        .hasMessageContaining("disk full");
    assertThat(path).hasContent("earlier");
    assertThat(folder.toFile().list()).containsExactly("out.jsonl");
  }

  @Test
  void replacingKeepsLinksAndPermissions() throws IOException {
    Path real = Files.writeString(folder.resolve("real"), "earlier");
    Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-------"));
    OutFile.check(Files.createSymbolicLink(folder.resolve("link"), real))
        .write(w -> w.write("new"));
    assertThat(real).hasContent("new");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
        .isEqualTo("rw-------");
  }

  @Test
  void unwritablePlaceOrTheInputIsRefusedBeforeTheWork() throws IOException {
    Path input = Files.writeString(folder.resolve("in.csv"), "key");
    Path link = Files.createSymbolicLink(folder.resolve("link.csv"), input);
    assertThatThrownBy(() -> OutFile.check(link, input.toString()))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("it is the input");
    assertThatThrownBy(() -> OutFile.check(folder)).hasMessageContaining("it is a folder");
    assertThatThrownBy(() -> OutFile.check(folder.resolve("absent/out")))
        .hasMessageContaining("no such file or folder");
  }
}
