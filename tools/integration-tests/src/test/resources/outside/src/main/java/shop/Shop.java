package shop;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import java.io.File;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.storm.Config;
import org.apache.storm.LocalCluster;
import org.apache.storm.shade.org.apache.zookeeper.server.NIOServerCnxnFactory;
import org.apache.storm.shade.org.apache.zookeeper.server.ZooKeeperServer;
import org.apache.storm.testing.TestWordSpout;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;

/** A user's topology, which runs until it is killed. The argument is the controller's URL. */
public final class Shop {
  static final class Count extends KeyedBolt<Long> {
    @Override
    public void execute(Tuple input, KeyedState<Long> count, BasicOutputCollector out) {
      count.set(count.getOrDefault(0L) + 1);
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }

  public static void main(String[] args) throws Exception {
    System.out.println("own Jackson: " + new ObjectMapper().version());
    BalancedTopologyBuilder builder = new BalancedTopologyBuilder(args[0]);
    builder.setSpout("words", new TestWordSpout(), 4);
    Balancing balancing = Balancing.defaults().interval(Duration.ofSeconds(1)).activeTasks(1);
    builder.setBolt("count", new Count(), 3, balancing).fieldsGrouping("words", new Fields("word"));

    // The ZooKeeper that LocalCluster would start listens on every interface.
    NIOServerCnxnFactory zooKeeper = new NIOServerCnxnFactory();
    zooKeeper.configure(new InetSocketAddress("127.0.0.1", 0), 0);
    zooKeeper.startup(new ZooKeeperServer(new File("zookeeper"), new File("zookeeper"), 2000));
    new LocalCluster.Builder()
        .withDaemonConf(
            Map.of(
                Config.STORM_ZOOKEEPER_SERVERS, List.of("127.0.0.1"),
                Config.STORM_ZOOKEEPER_PORT, zooKeeper.getLocalPort(),
                Config.STORM_LOCAL_HOSTNAME, "127.0.0.1"))
        .build()
        .submitTopology("shop", new Config(), builder.createTopology());
    zooKeeper.join();
  }
}
