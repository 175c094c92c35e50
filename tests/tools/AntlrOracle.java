import java.io.*;
import java.util.*;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.tool.*;

/** Answers each line of tab-separated words with one line, so that Java starts only once. */
public class AntlrOracle {
    public static void main(String[] arguments) throws Exception {
        var input = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        for (String line; (line = input.readLine()) != null; ) {
            String[] words = line.split("\t", -1);
            String[] rest = Arrays.copyOfRange(words, 1, words.length);
            System.out.println(words[0].equals("errors") ? errors(rest) : spans(rest));
        }
    }

    /** Of a run of the tool with these arguments. */
    static String errors(String[] arguments) {
        var found = new StringBuilder();
        var tool = new Tool(arguments);
        tool.addListener(new ANTLRToolListener() {
            public void info(String message) {}
            public void warning(ANTLRMessage message) {}
            public void error(ANTLRMessage message) { found.append(message.getErrorType() + " "); }
        });
        tool.processGrammarsOnCommandLine();
        return found.toString();
    }

    /** Takes a combined grammar and inputs. Gives JSON: for each, the tokens that each node spans. */
    static String spans(String[] arguments) {
        var grammar = Grammar.load(arguments[0]);
        var answers = new ArrayList<Object>();
        for (String text : Arrays.copyOfRange(arguments, 1, arguments.length)) {
            var lexer = grammar.createLexerInterpreter(CharStreams.fromString(text));
            var parser = grammar.createParserInterpreter(new CommonTokenStream(lexer));
            lexer.removeErrorListeners();
            parser.removeErrorListeners();
            var spans = new ArrayList<List<Integer>>();
            collect(parser.parse(0), spans);
            answers.add(parser.getNumberOfSyntaxErrors() == 0 ? spans : null);
        }
        return answers.toString();
    }

    static void collect(ParseTree node, List<List<Integer>> spans) {
        spans.add(List.of(node.getSourceInterval().a, node.getSourceInterval().b + 1));
        for (int index = 0; index < node.getChildCount(); index++) {
            collect(node.getChild(index), spans);
        }
    }
}
