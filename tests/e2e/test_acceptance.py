"""The 2008 and 2013 suites accept firmware that is built otherwise than the stand-ins."""

from harness import BUILD, SOURCE, Case, main


class Acceptance(Case):
    def aim(self, folder, program, role, *arguments, words=(), status=0):
        # A relative path, since --as takes a space to end the program's name.
        link = self.dir / program
        if not link.exists():
            link.symlink_to(BUILD.resolve() / "tests" / "field" / program)
        casting = f"{role}=exec:./{program} " + " ".join([role, *arguments])
        return self.xbeesim("run", SOURCE / "scenarios" / folder, "--as", casting, *words,
                            status=status).stdout

    def test_a_helm_that_looks_only_once_a_period_passes(self):
        out = self.aim("me218c-2008", "firmware_2008", "helm", words=["--strict"])
        for rule in "early_command", "stand_down", "after_end", "false_admiral", "ping_state":
            self.assertRegex(out, rf"passed +{rule} ")

    def test_a_craft_that_sends_matched_once_passes_with_a_warning(self):
        out = self.aim("me218c-2008", "firmware_2008", "craft")
        self.assertRegex(out, r"warned +matched_once ")
        self.assertRegex(out, r"passed +stand_down_relay ")
        self.assertIn("0 broken, 1 with warnings", out)

    def test_a_base_and_a_mobile_pass_whether_or_not_they_clear_their_input(self):
        for folder, version, habit in (("secon-2013", "1.3", "keep"),
                                       ("secon-2013-v2.1", "2.1", "clear")):
            for role, rule in ("base", "unasked_again"), ("mobile", "wrong_ack"):
                with self.subTest(version=version, role=role):
                    out = self.aim(folder, "firmware_2013", role, version, habit,
                                   words=["--strict"])
                    self.assertRegex(out, rf"passed +{rule} ")

    def test_firmware_for_the_other_version_fails(self):
        out = self.aim("secon-2013-v2.1/match.json", "firmware_2013", "mobile", "1.3", "keep",
                       status=1)
        self.assertIn("sent GREETING, which no mobile sends", out)


if __name__ == "__main__":
    main()
