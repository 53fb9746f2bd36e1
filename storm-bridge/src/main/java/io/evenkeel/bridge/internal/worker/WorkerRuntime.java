package io.evenkeel.bridge.internal.worker;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.link.ControllerLink;
import io.evenkeel.bridge.internal.topology.Blueprint;
import io.evenkeel.bridge.internal.topology.Operator;
import io.evenkeel.bridge.internal.topology.StormSettings;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.Order;
import io.evenkeel.protocol.internal.message.Parties;
import io.evenkeel.protocol.internal.message.Wake;
import io.evenkeel.protocol.internal.worker.Follower;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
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
  private final Wakers wakers;
  private final Grace grace;
  private final Map<String, Site> sites = new TreeMap<>();
  private final Map<Integer, Mailbox> mailboxes = new HashMap<>();
  private final Map<String, AutoCloseable> shared = new ConcurrentHashMap<>();

  WorkerRuntime(Blueprint blueprint, Map<String, Object> conf, WorkerTopologyContext context) {
    link =
        new ControllerLink(
            blueprint.controllers(), blueprint.credentials().orFrom(System.getenv()), control);
    wakers = new Wakers(blueprint.wokenBolts(), context);
    grace = new Grace(conf);
    String topology = String.valueOf(conf.get(Config.TOPOLOGY_NAME));
    String run = context.getStormId() + "-" + blueprint.nonce();
    for (Operator operator : blueprint.operators()) {
      join(new OperatorId(topology, operator.name(), run), operator, context);
    }
    link.start();
    every(CLOCK_MILLIS, this::onClock);
    every(StormSettings.keepAliveMillis(conf), wakers::wakeRemoteTasks);
  }

  public static WorkerRuntime of(WorkerTopologyContext context) {
    return (WorkerRuntime) context.getResource(RESOURCE);
  }

  public Site site(String operator) {
    return requireNonNull(sites.get(operator));
  }

  /** The operators that a component sends to. */
  public List<Site> sitesFedBy(String component) {
    return sites.values().stream()
        .filter(site -> site.operator().sources().contains(component))
        .toList();
  }

  public Mailbox mailbox(int stormTask) {
    return requireNonNull(mailboxes.get(stormTask));
  }

  /** What an operator's tasks in this worker have in common. It is closed with the worker. */
  public <R extends AutoCloseable> R share(String operator, Class<R> type, Supplier<R> create) {
    return type.cast(shared.computeIfAbsent(operator, first -> create.get()));
  }

  public Grace grace() {
    return grace;
  }

  public Executor background() {
    return background;
  }

  /** Why the controller cannot be reached, if it cannot. */
  public Optional<String> linkProblem() {
    return link.problem();
  }

  Wakers wakers() {
    return wakers;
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

  private void join(OperatorId id, Operator operator, WorkerTopologyContext context) {
    List<Integer> tasks = context.getComponentTasks(operator.name());
    List<Integer> senders =
        operator.sources().stream()
            .flatMap(source -> context.getComponentTasks(source).stream())
            .toList();
    OperatorSpec spec = new OperatorSpec(id, tasks.size(), senders.size(), operator.settings());
    Site site = new Site(operator, spec, tasks, senders, link.to(id), new HashMap<>());
    sites.put(operator.name(), site);
    Parties parties =
        new Parties(host(senders, site, context), host(tasks, site, context), wakers.anyHere());
    parties.senders().forEach(sender -> site.choices().put(senders.get(sender), new Site.Choice()));
    if (parties.count() > 0 || parties.waker()) {
      link.attach(id, new Follower(spec, parties, new Delivery(site), site.coordinator()));
    }
  }

  /** Gives a mailbox to those of the Storm tasks that run here, and answers their positions. */
  private List<Integer> host(List<Integer> stormTasks, Site site, WorkerTopologyContext context) {
    List<Integer> here =
        IntStream.range(0, stormTasks.size())
            .filter(index -> context.getThisWorkerTasks().contains(stormTasks.get(index)))
            .boxed()
            .toList();
    for (int index : here) {
      mailboxes.computeIfAbsent(stormTasks.get(index), task -> new Mailbox(() -> wake(task, site)));
    }
    return here;
  }

  private void wake(int stormTask, Site via) {
    if (wakers.isBolt(stormTask) && !wakers.wake(stormTask)) {
      via.coordinator().accept(new Wake(stormTask));
    }
  }

  private void onClock() {
    long now = System.currentTimeMillis();
    mailboxes.values().forEach(mailbox -> mailbox.onClock(now));
  }

  private void every(long millis, Runnable work) {
    var unused = control.scheduleWithFixedDelay(work, millis, millis, TimeUnit.MILLISECONDS);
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

  private final class Delivery implements Follower.Local {
    private final Site site;

    Delivery(Site site) {
      this.site = site;
    }

    @Override
    public void toSender(int sender, Order order) {
      mailbox(site.senders().get(sender)).post(site.asSender(), order);
    }

    @Override
    public void toTask(int task, Order order) {
      mailbox(site.tasks().get(task)).post(site.asTask(), order);
    }

    @Override
    public void wake(int stormTask) {
      wakers.wake(stormTask);
    }
  }
}
