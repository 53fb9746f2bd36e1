package io.evenkeel.integration.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** Builds a controller node of the first release, from the repository's history. */
public final class ReleasedController {
  static final String MAIN = "ReleasedNode";

  /** What that release's command does, which would take all of its modules to compile. */
  private static final String SOURCE =
      """
      import io.evenkeel.controller.internal.journal.Database;
      import io.evenkeel.controller.internal.node.*;

      public class ReleasedNode {
        public static void main(String[] args) {
          NodeSettings settings = new NodeSettings(
              NodeAddress.parse(args[0]).get(0), NodeAddress.parse(args[1]), Database.at(args[2]),
              com.typesafe.config.ConfigFactory.empty());
          NodeKeeper keeper = new NodeKeeper(settings, System.out::println);
          Runtime.getRuntime().addShutdownHook(new Thread(keeper::close));
          keeper.run(node -> System.out.println("The controller is up at " + node.url()));
        }
      }
      """;

  private ReleasedController() {}

  /** Answers its class path, which has this build's libraries and nothing else of it. */
  public static String build(Path folder) throws IOException, InterruptedException {
    Path classes =
        ReleasedBridge.build(
            Files.createDirectories(folder),
            "protocol/src/main",
            "planner/src/main",
            "controller-actors/src/main");
    String classPath =
        Stream.concat(
                Stream.of(classes.toString()),
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                    .filter(
                        entry ->
                            entry.endsWith(".jar")
                                && !Path.of(entry).getFileName().toString().startsWith("evenkeel")))
            .collect(Collectors.joining(File.pathSeparator));
    Path source = Files.writeString(classes.resolve(MAIN + ".java"), SOURCE);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classPath, source.toString()))
        .isZero();
    return classPath;
  }
}
