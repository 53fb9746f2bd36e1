package io.evenkeel.bridge.internal.flux;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Flux's command line, so that only the class's name changes in a user's command.
 *
 * @param resource whether the files are on the class path
 * @param filter a file of properties to substitute
 */
public record FluxOptions(
    String file,
    boolean resource,
    @Nullable String filter,
    boolean envFilter,
    boolean dryRun,
    boolean inactive,
    boolean quiet) {
  private static final String USAGE =
      "Usage: storm jar TOPOLOGY.jar io.evenkeel.bridge.BalancedFlux [--resource] [--filter FILE] [--env-filter] [--dry-run] [--inactive] [--no-detail] TOPOLOGY.yaml";

  public static FluxOptions parse(String... args) {
    Deque<String> left = new ArrayDeque<>(List.of(args));
    List<String> files = new ArrayList<>();
    String filter = null;
    boolean resource = false;
    boolean envFilter = false;
    boolean dryRun = false;
    boolean inactive = false;
    boolean quiet = false;
    while (!left.isEmpty()) {
      String arg = left.remove();
      switch (arg) {
        case "-R", "--resource" -> resource = true;
        case "-f", "--filter" -> filter = valueOf(arg, left);
        case "-e", "--env-filter" -> envFilter = true;
        case "-d", "--dry-run" -> dryRun = true;
        case "-i", "--inactive" -> inactive = true;
        case "-q", "--no-detail" -> quiet = true;
        case "-h", "--help" -> throw new IllegalArgumentException(USAGE);
        // Flux ignores these too, and there is no splash to leave out.
        case "-s", "--sleep", "-z", "--zookeeper" -> valueOf(arg, left);
        case "-l", "--local", "-r", "--remote", "-n", "--no-splash" -> {}
        default -> {
          if (arg.startsWith("-")) {
            throw misuse("There is no option " + arg);
          }
          files.add(arg);
        }
      }
    }
    if (files.size() != 1) {
      throw misuse("Name one YAML file, not " + files.size());
    }
    return new FluxOptions(files.get(0), resource, filter, envFilter, dryRun, inactive, quiet);
  }

  private static String valueOf(String option, Deque<String> left) {
    if (left.isEmpty()) {
      throw misuse(option + " needs a value");
    }
    return left.remove();
  }

  private static IllegalArgumentException misuse(String problem) {
    return new IllegalArgumentException(problem + ". " + USAGE);
  }
}
