package io.evenkeel.bridge.internal.worker;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.link.ControllerLink;
import io.evenkeel.bridge.internal.topology.OperatorDeclaration;
import io.evenkeel.bridge.internal.topology.TopologySpec;
import io.evenkeel.bridge.internal.transport.ControlTuples;
import io.evenkeel.bridge.internal.transport.RemoteTasks;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.rehearsal.MigrationRehearsal;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.worker.CoordinatorFollower;
import io.evenkeel.protocol.internal.worker.FlagBoard;
import io.evenkeel.protocol.internal.worker.OperatorFlags;
import io.evenkeel.protocol.internal.worker.TaskInbox;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.storm.Config;
import org.apache.storm.task.WorkerTopologyContext;
import org.slf4j.LoggerFactory;

/** One worker's link, followers and mailboxes. Never static: workers may share a JVM. */
public final class WorkerRuntime {
  static final String RESOURCE = "evenkeel";

  private static final long CLOCK_MILLIS = 10;

  private final ScheduledExecutorService control = daemon("evenkeel-link");
  private final ScheduledExecutorService background = daemon("evenkeel-statistics");
  private final ControllerLink link;
  private final RemoteTasks remote = new RemoteTasks();
  private final List<Runnable> onClock = new CopyOnWriteArrayList<>();
  private final ShutdownDeadline shutdown;
  private final Map<String, OperatorContext> sites = new TreeMap<>();
  private final Map<Integer, TaskMailbox> mailboxes = new HashMap<>();
  private final Map<String, AutoCloseable> shared = new ConcurrentHashMap<>();

  WorkerRuntime(
      TopologySpec topologySpec, Map<String, Object> conf, WorkerTopologyContext context) {
    link =
        new ControllerLink(
            topologySpec.controllers(),
            topologySpec.credentials().orFrom(System.getenv()),
            control);

    shutdown = new ShutdownDeadline(conf);
    String topology = String.valueOf(conf.get(Config.TOPOLOGY_NAME));
    String run = context.getStormId() + "-" + topologySpec.nonce();
    for (OperatorDeclaration operator : topologySpec.operators()) {
      join(new OperatorId(topology, operator.name(), run), operator, context);
    }
    link.start();
    background.execute(() -> MigrationRehearsal.run(reports -> {}));
    every(CLOCK_MILLIS, this::onClock);
    every(OperatorFlags.RELAY_MILLIS, () -> sites.values().forEach(site -> site.flags().relay()));
    every(FlagBoard.REPEAT_MILLIS, () -> sites.values().forEach(site -> site.flags().repeat()));
  }

  public static WorkerRuntime of(WorkerTopologyContext context) {
    return (WorkerRuntime) context.getResource(RESOURCE);
  }

  public OperatorContext site(String operator) {
    return requireNonNull(sites.get(operator));
  }

  /** The operators that a component sends to. */
  public List<OperatorContext> sitesFedBy(String component) {
    return sites.values().stream()
        .filter(site -> site.operator().sources().contains(component))
        .toList();
  }

  /** Those of the operators that a spout's tuples reach through bolts. */
  public List<OperatorFlags> flagsBehindBolts(String spout) {
    return sites.values().stream()
        .filter(site -> site.operator().distantSpouts().contains(spout))
        .map(OperatorContext::flags)
        .toList();
  }

  public TaskMailbox mailbox(int stormTask) {
    return requireNonNull(mailboxes.get(stormTask));
  }

  /** What an operator's tasks in this worker have in common. It is closed with the worker. */
  public <R extends AutoCloseable> R share(String operator, Class<R> type, Supplier<R> create) {
    return type.cast(shared.computeIfAbsent(operator, first -> create.get()));
  }

  public ShutdownDeadline grace() {
    return shutdown;
  }

  public Executor background() {
    return background;
  }

  /** Why the controller cannot be reached, if it cannot. */
  public Optional<String> linkProblem() {
    return link.problem();
  }

  public RemoteTasks remote() {
    return remote;
  }

  /** Has the link's thread do this every few milliseconds. It must not block. */
  public void onEachTick(Runnable work) {
    onClock.add(work);
  }

  void close() {
    link.close();
    control.shutdown();
    background.shutdownNow();
    for (AutoCloseable resource : shared.values()) {
      try {
        resource.close();
      } catch (Exception e) {
        LoggerFactory.getLogger(WorkerRuntime.class).warn("A state store did not close", e);
      }
    }
  }

  private void join(OperatorId id, OperatorDeclaration operator, WorkerTopologyContext context) {
    List<Integer> tasks = context.getComponentTasks(operator.name());
    List<Integer> senders =
        operator.sources().stream()
            .flatMap(source -> context.getComponentTasks(source).stream())
            .toList();
    OperatorSpec spec = new OperatorSpec(id, tasks.size(), senders.size(), operator.settings());
    WorkerRoles roles = new WorkerRoles(host(senders, context), host(tasks, context), false);
    OperatorFlags flags =
        new OperatorFlags(
            roles,
            senders.size(),
            TimeSource.SYSTEM,
            flag -> remote.announce(tasks, flag.task(), ControlTuples.flag(flag)),
            link.to(id));
    OperatorBacklogs backlogs = new OperatorBacklogs(tasks, roles.tasks(), remote);
    OperatorContext site =
        new OperatorContext(
            operator,
            spec,
            tasks,
            senders,
            link.to(id),
            flags,
            backlogs,
            new HashMap<>(),
            new HashMap<>());
    sites.put(operator.name(), site);

    operator.distantSpouts().forEach(spout -> host(context.getComponentTasks(spout), context));
    roles.tasks().forEach(task -> site.inboxes().put(task, new TaskInbox<>()));
    for (int sender : roles.senders()) {
      int stormTask = senders.get(sender);
      site.localSenders().put(stormTask, new LocalSender(site, sender, mailbox(stormTask)));
    }
    if (roles.count() > 0) {
      link.attach(id, new CoordinatorFollower(spec, roles, new Delivery(site), site.coordinator()));
    }
  }

  /** Gives a mailbox to those of the Storm tasks that run here, and answers their positions. */
  private List<Integer> host(List<Integer> stormTasks, WorkerTopologyContext context) {
    List<Integer> here =
        IntStream.range(0, stormTasks.size())
            .filter(index -> context.getThisWorkerTasks().contains(stormTasks.get(index)))
            .boxed()
            .toList();
    here.forEach(
        index -> mailboxes.computeIfAbsent(stormTasks.get(index), task -> new TaskMailbox()));
    return here;
  }

  private void onClock() {
    long now = System.nanoTime();
    mailboxes.values().forEach(mailbox -> mailbox.onClock(now));
    remote.flush();
    onClock.forEach(Runnable::run);
  }

  private void every(long millis, Runnable work) {
    var unused =
        control.scheduleWithFixedDelay(
            () -> logFailure(work), millis, millis, TimeUnit.MILLISECONDS);
  }

  /** One thread. Work that comes after the shutdown, from a task still ending, is dropped. */
  private static ScheduledExecutorService daemon(String name) {
    ThreadFactory threads =
        work -> {
          Thread thread = new Thread(work, name);
          thread.setDaemon(true);
          return thread;
        };
    ScheduledThreadPoolExecutor executor =
        new ScheduledThreadPoolExecutor(1, threads, new ThreadPoolExecutor.DiscardPolicy()) {
          @Override
          public void execute(Runnable work) {
            super.execute(() -> logFailure(work));
          }
        };
    executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    return executor;
  }

  private static void logFailure(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(WorkerRuntime.class).error("Evenkeel's background work failed", e);
    }
  }

  private final class Delivery implements CoordinatorFollower.Local {
    private final OperatorContext site;

    Delivery(OperatorContext site) {
      this.site = site;
    }

    @Override
    public void onRouting(Routing routing) {
      site.flags().onRouting(routing);
      site.localSenders().values().forEach(LocalSender::countPause);
    }

    @Override
    public void toSender(int sender, Instruction instruction) {
      requireNonNull(site.localSenders().get(site.senders().get(sender))).post(instruction);
    }

    @Override
    public void toTask(int task, Instruction instruction) {
      requireNonNull(site.inboxes().get(task)).post(instruction);
      mailbox(site.tasks().get(task)).ring();
    }
  }
}
