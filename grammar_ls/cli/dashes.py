"""Commands whose arguments are tokens of a grammar, which may well start with a dash."""

import click


class TokenCommand(click.Command):
    """Only what is spelled like one of the command's options is taken for one."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        takes_value = {
            name: not getattr(parameter, "is_flag", False)
            for parameter in self.get_params(ctx)
            for name in parameter.opts
            if name.startswith("-")
        }
        options: list[str] = []
        operands: list[str] = []
        for index, word in (words := enumerate(args)):
            if word == "--" and index + 1 < len(args):
                operands += (rest for _, rest in words)
            elif word in takes_value:
                value = next(words, None) if takes_value[word] else None
                if takes_value[word] and value is None:
                    return super().parse_args(ctx, [word])  # It says that the value is missing.
                options += [word, value[1]] if value else [word]
            elif word.partition("=")[0] in takes_value or (word[:2] == "-k" and word[2:].isdigit()):
                options.append(word)
            else:
                operands.append(word)
        return super().parse_args(ctx, [*options, "--", *operands])
