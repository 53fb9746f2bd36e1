package io.evenkeel.integration.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Follows docs/tutorial.md: writes its code blocks into an empty folder, and runs its test. */
class TutorialIT {
  /** A code block, and the name of its file, which ends the paragraph before it. */
  private static final Pattern FILE =
      Pattern.compile("`([^`\\n]+)`:\\n\\n```\\w+\\n(.*?)```", Pattern.DOTALL);

  private static final Pattern DEPENDENCY =
      Pattern.compile("<dependency>.*?</dependency>", Pattern.DOTALL);

  private static OutsideMaven maven;

  @BeforeAll
  static void install(@TempDir Path folder) throws IOException {
    maven = new OutsideMaven(folder);
  }

  /** Of two versions of a library at the same depth, Maven takes the one that is declared first. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itsTestPassesInEitherOrderOfTheDependencies(boolean reversed, @TempDir Path project)
      throws Exception {
    String tutorial = Files.readString(Path.of("../../docs/tutorial.md"));
    List<MatchResult> files = FILE.matcher(tutorial).results().toList();
    assertThat(files).as("every code block is a file").hasSize(tutorial.split("```").length / 2);
    assertThat(tutorial).doesNotContain("<exclusion>", "<dependencyManagement>");
    for (MatchResult file : files) {
      Path path = project.resolve(file.group(1));
      Files.createDirectories(path.getParent());
      Files.writeString(path, reversed ? reverseDependencies(file.group(2)) : file.group(2));
    }

    maven.run(project, "-DargLine=-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + project, "test");

    assertThat(project.resolve("target/surefire-reports/words.WordTopologyTest.txt"))
        .content()
        .contains("Tests run: 1, Failures: 0, Errors: 0, Skipped: 0");
  }

  private static String reverseDependencies(String text) {
    Deque<String> dependencies = new ArrayDeque<>();
    DEPENDENCY.matcher(text).results().forEach(one -> dependencies.push(one.group()));
    return DEPENDENCY.matcher(text).replaceAll(one -> Matcher.quoteReplacement(dependencies.pop()));
  }
}
