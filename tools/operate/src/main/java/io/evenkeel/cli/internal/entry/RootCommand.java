package io.evenkeel.cli.internal.entry;

import io.evenkeel.cli.internal.controller.ControllerCommand;
import io.evenkeel.cli.internal.operate.CancelCommand;
import io.evenkeel.cli.internal.operate.HistoryCommand;
import io.evenkeel.cli.internal.operate.JournalCommand;
import io.evenkeel.cli.internal.operate.LocateCommand;
import io.evenkeel.cli.internal.operate.NodesCommand;
import io.evenkeel.cli.internal.operate.RebalanceCommand;
import io.evenkeel.cli.internal.operate.ScaleCommand;
import io.evenkeel.cli.internal.operate.SettingsCommand;
import io.evenkeel.cli.internal.operate.StatusCommand;
import io.evenkeel.cli.internal.operate.TableCommand;
import io.evenkeel.common.internal.console.StandardStreams;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Properties;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;

/** Lists the subcommands, which inherit {@code --help} and {@code --version}. */
@Command(
    name = "evenkeel",
    description = "Balances keyed Storm bolts by moving keys, with their state, while they run.",
    mixinStandardHelpOptions = true,
    versionProvider = RootCommand.Version.class,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100)
public final class RootCommand implements StandardStreams.Owner {
  /** Those that need no Storm, and so are in both archives. */
  private static final List<Class<?>> COMMANDS =
      List.of(
          ControllerCommand.class,
          StatusCommand.class,
          RebalanceCommand.class,
          ScaleCommand.class,
          CancelCommand.class,
          SettingsCommand.class,
          LocateCommand.class,
          TableCommand.class,
          HistoryCommand.class,
          NodesCommand.class,
          JournalCommand.class,
          CompletionCommand.class,
          CommandLine.HelpCommand.class);

  private final StandardStreams streams;

  private RootCommand(StandardStreams streams) {
    this.streams = streams;
  }

  /** With these commands before its own. */
  public static CommandLine with(List<Class<?>> tools, StandardStreams streams) {
    CommandLine line = new CommandLine(new RootCommand(streams));
    // Given only a class, picocli would skip its subcommands' model transformers.
    tools.forEach(tool -> line.addSubcommand(new CommandLine(tool)));
    COMMANDS.forEach(line::addSubcommand);
    return line;
  }

  @Override
  public StandardStreams streams() {
    return streams;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() throws IOException {
      try (InputStream in = RootCommand.class.getResourceAsStream("build.properties")) {
        Properties build = new Properties();
        build.load(in);
        return new String[] {"evenkeel " + build.getProperty("version")};
      }
    }
  }
}
