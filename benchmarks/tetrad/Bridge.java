import edu.cmu.tetrad.data.*;
import edu.cmu.tetrad.graph.*;
import java.io.*;
import java.nio.file.*;
import java.text.DecimalFormat;
import java.util.*;

/**
 * Has Tetrad load each NAME.graph, NAME.knowledge and NAME.cov of a folder, and save it again with
 * the ending .back. What Tetrad understood goes to .seen, a fact a line with tabs between its words.
 */
public class Bridge {
    public static void main(String[] arguments) throws IOException {
        for (File file : new File(arguments[0]).listFiles()) {
            File back = new File(file + ".back");
            List<String> seen = new ArrayList<>();
            try {
                if (file.getName().endsWith(".graph")) graph(file, back, seen);
                else if (file.getName().endsWith(".knowledge")) knowledge(file, back, seen);
                else if (file.getName().endsWith(".cov")) covariance(file, back, seen);
            } catch (RuntimeException error) {
                seen.add("error\t" + error);
            }
            Files.write(Path.of(file + ".seen"), seen);
        }
    }

    static void graph(File file, File back, List<String> seen) {
        Graph graph = GraphSaveLoadUtils.loadGraphTxt(file);
        for (Node node : graph.getNodes()) {
            boolean latent = node.getNodeType() == NodeType.LATENT;
            seen.add((latent ? "latent\t" : "node\t") + node.getName());
        }
        for (Edge edge : graph.getEdges()) {
            String a = edge.getNode1().getName(), b = edge.getNode2().getName();
            seen.add(String.join("\t", "mark", a, b, edge.getEndpoint2().toString().toLowerCase()));
            seen.add(String.join("\t", "mark", b, a, edge.getEndpoint1().toString().toLowerCase()));
        }
        GraphSaveLoadUtils.saveGraph(graph, back, false).close();
    }

    static void knowledge(File file, File back, List<String> seen) throws IOException {
        Knowledge knowledge = SimpleDataLoader.loadKnowledge(file, DelimiterType.WHITESPACE, "//");
        for (int tier = 0; tier < knowledge.getNumTiers(); tier++)
            for (String name : knowledge.getTier(tier)) seen.add("tier\t" + name);
        for (KnowledgeEdge edge : knowledge.getListOfRequiredEdges())
            seen.add("required\t" + edge.getFrom() + "\t" + edge.getTo());
        try (Writer writer = new FileWriter(back)) {
            DataWriter.saveKnowledge(knowledge, writer);
        }
    }

    static void covariance(File file, File back, List<String> seen) throws IOException {
        ICovarianceMatrix matrix =
            SimpleDataLoader.loadCovarianceMatrix(file, "//", DelimiterType.WHITESPACE, '"', "*");
        for (String name : matrix.getVariableNames()) seen.add("node\t" + name);
        try (PrintWriter writer = new PrintWriter(back)) {
            DataWriter.writeCovMatrix(matrix, writer, new DecimalFormat("0.0000"));
        }
    }
}
